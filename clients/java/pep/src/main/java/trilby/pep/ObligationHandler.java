package trilby.pep;

import trilby.v1.Directive;

/** Carries out one kind of obligation. Several threads may call it at once. */
@FunctionalInterface
public interface ObligationHandler {
    /**
     * Carries out the obligation before access is given.
     *
     * @throws Exception if it could not; access is then refused
     */
    void fulfil(Directive obligation) throws Exception;
}
