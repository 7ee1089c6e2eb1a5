package trilby.fedora;

import java.util.Optional;
import javax.servlet.ServletContext;
import javax.servlet.ServletRequestEvent;
import javax.servlet.ServletRequestListener;
import javax.servlet.http.HttpServletRequest;
import org.springframework.web.context.ServletContextAware;

/**
 * Knows which HTTP request a thread serves. Fedora puts none into an anonymous session, and a transaction's session
 * outlives its own.
 */
public final class CurrentRequest implements ServletContextAware, ServletRequestListener {
    private static final ThreadLocal<HttpServletRequest> REQUEST = new ThreadLocal<>();

    /** Spring makes the one instance, which then has the container call it. */
    public CurrentRequest() {
    }

    static Optional<HttpServletRequest> get() {
        return Optional.ofNullable(REQUEST.get());
    }

    @Override
    public void setServletContext(ServletContext context) {
        context.addListener(this);
    }

    @Override
    public void requestInitialized(ServletRequestEvent event) {
        REQUEST.set((HttpServletRequest) event.getServletRequest());
    }

    @Override
    public void requestDestroyed(ServletRequestEvent event) {
        REQUEST.remove();
    }
}
