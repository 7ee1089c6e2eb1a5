package trilby.pep;

import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import trilby.v1.AuthorizeRequest;
import trilby.v1.AuthorizeResponse;
import trilby.v1.DecideRequest;
import trilby.v1.Decision;
import trilby.v1.DecisionServiceGrpc;
import trilby.v1.Directive;
import trilby.v1.Result;

/**
 * A policy enforcement point that fails closed.
 *
 * <p>Its answer is true only if Trilby said Permit and every obligation has been carried out. Whatever goes wrong
 * is logged, and is false. One instance serves any number of threads.
 */
public final class Pep implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Pep.class.getName());

    private final ManagedChannel channel;
    private final long timeoutMillis;
    private final Map<String, ObligationHandler> handlers;

    /**
     * Trilby need not be running yet.
     *
     * @throws IOException if a file that the settings name cannot be read
     */
    public Pep(PepSettings settings) throws IOException {
        channel = settings.openChannel();
        timeoutMillis = settings.timeoutMillis();
        handlers = settings.obligations();
    }

    /** Whether the caller may act on a repository path. */
    public boolean allows(AuthorizeRequest request) {
        return failingClosed(() -> {
            AuthorizeResponse response = service().authorize(
                    request.toBuilder().addAllFulfilledObligations(handlers.keySet()).build());
            if (!response.getAllowed()) {
                LOG.log(response.hasStatus() ? Level.WARNING : Level.FINE, response.getReason());
            }
            return enforce(response.getAllowed(), response.getDecision() == Decision.DECISION_DENY,
                    response.getObligationsList());
        });
    }

    /** Whether every result of an XACML request is Permit. */
    public boolean permits(DecideRequest request) {
        return failingClosed(() -> {
            List<Result> results = service().decide(request).getResultsList();
            results.stream().filter(Result::hasStatus).forEach(result -> LOG.warning(result.getStatus().getMessage()));
            boolean permitted = !results.isEmpty()
                    && results.stream().allMatch(result -> result.getDecision() == Decision.DECISION_PERMIT);
            Decision enforced = permitted ? Decision.DECISION_PERMIT : Decision.DECISION_DENY;
            List<Directive> obligations = results.stream()
                    .filter(result -> result.getDecision() == enforced)
                    .flatMap(result -> result.getObligationsList().stream())
                    .collect(Collectors.toList());
            return enforce(permitted, !permitted, obligations);
        });
    }

    /** Closes the connection. Every later answer is false. */
    @Override
    public void close() {
        channel.shutdown();
    }

    private DecisionServiceGrpc.DecisionServiceBlockingStub service() {
        return DecisionServiceGrpc.newBlockingStub(channel).withDeadlineAfter(timeoutMillis, TimeUnit.MILLISECONDS);
    }

    /** XACML 3.0 §7.2.2. No obligation of a Permit is begun unless all of them are known. */
    private boolean enforce(boolean permitted, boolean denied, List<Directive> obligations) throws Exception {
        for (Directive obligation : obligations) {
            if (permitted && !handlers.containsKey(obligation.getId())) {
                LOG.warning("access is refused, since no handler is set for the obligation " + obligation.getId());
                return false;
            }
        }
        for (Directive obligation : obligations) {
            if ((permitted || denied) && handlers.containsKey(obligation.getId())) {
                handlers.get(obligation.getId()).fulfil(obligation);
            }
        }
        return permitted;
    }

    private boolean failingClosed(Callable<Boolean> question) {
        try {
            return question.call();
        } catch (StatusRuntimeException failure) {
            if (failure.getStatus().getCode() == Status.Code.UNAVAILABLE) {
                // Left alone, gRPC would go on refusing for up to two minutes after Trilby is back.
                channel.resetConnectBackoff();
            }
            LOG.warning("access is refused, since Trilby did not decide: " + failure.getMessage());
        } catch (InterruptedException interruption) {
            Thread.currentThread().interrupt();
        } catch (Exception failure) {
            LOG.log(Level.WARNING, "access is refused, since an obligation was not carried out", failure);
        }
        return false;
    }
}
