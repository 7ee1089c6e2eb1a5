package trilby.fedora;

import javax.servlet.http.HttpServletRequest;
import org.fcrepo.auth.common.ServletContainerAuthenticationProvider;
import org.fcrepo.http.api.DefaultPathLockManager;

/**
 * Lets Trilby read what a request has locked.
 *
 * <p>Fedora locks a path before it asks whether the path may be changed, and Trilby reads that path to answer, so
 * each would wait for the other. Without the lock, Trilby still sees only what has been saved.
 */
public final class TrilbyLockManager extends DefaultPathLockManager {
    /** Spring makes the one instance, in place of Fedora's. */
    public TrilbyLockManager() {
    }

    @Override
    public AcquiredLock lockForRead(String path) {
        boolean isTrilby = CurrentRequest.get().filter(TrilbyLockManager::isFromTrilby).isPresent();
        return isTrilby ? () -> { } : super.lockForRead(path);
    }

    private static boolean isFromTrilby(HttpServletRequest request) {
        return String.valueOf(request.getHeader("User-Agent")).startsWith("trilby/")
                && request.isUserInRole(ServletContainerAuthenticationProvider.FEDORA_ADMIN_ROLE);
    }
}
