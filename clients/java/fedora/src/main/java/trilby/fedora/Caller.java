package trilby.fedora;

import static org.fcrepo.auth.common.FedoraAuthorizationDelegate.FEDORA_ALL_PRINCIPALS;
import static org.fcrepo.auth.common.FedoraAuthorizationDelegate.FEDORA_USER_PRINCIPAL;

import java.security.Principal;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.jcr.Session;
import javax.servlet.http.HttpServletRequest;
import trilby.pep.Pep;
import trilby.v1.AuthorizeRequest;

/** Who a session acts for. */
final class Caller {
    static final Principal EVERYONE = () -> "EVERYONE";

    /** It has no container role: an administrator comes here only to act on behalf of someone else. */
    private final AuthorizeRequest.Builder identity = AuthorizeRequest.newBuilder();
    private final Answers answers = CurrentRequest.get().map(Answers::of).orElseGet(Answers::new);

    Caller(Session session) {
        Principal user = (Principal) Objects.requireNonNull(session.getAttribute(FEDORA_USER_PRINCIPAL), "no user");
        if (user != EVERYONE) {
            identity.setUser(user.getName());
        }
        for (Object principal : (Collection<?>) session.getAttribute(FEDORA_ALL_PRINCIPALS)) {
            if (principal != user && principal != EVERYONE) {
                identity.addGroups(((Principal) principal).getName());
            }
        }
        CurrentRequest.get().map(Caller::address).ifPresent(identity::setClientIp);
    }

    boolean may(List<String> actions, String path, Pep pep) {
        AuthorizeRequest question = identity.clone().addAllActions(actions).setPath(path).build();
        return answers.known.computeIfAbsent(question, pep::allows);
    }

    /** Some containers give an IPv6 address in brackets, or with its zone. */
    private static String address(HttpServletRequest request) {
        return request.getRemoteAddr().replaceAll("[\\[\\]]|%.*", "");
    }

    /** ModeShape repeats its checks many times, so answers are kept until the HTTP request ends. */
    private static final class Answers {
        private final Map<AuthorizeRequest, Boolean> known = new HashMap<>();

        static Answers of(HttpServletRequest request) {
            String name = Answers.class.getName();
            if (request.getAttribute(name) == null) {
                request.setAttribute(name, new Answers());
            }
            return (Answers) request.getAttribute(name);
        }
    }
}
