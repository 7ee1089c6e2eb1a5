package trilby.pep;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import trilby.v1.AuthorizeRequest;
import trilby.v1.DecideRequest;

class PepTest {
    private static final String EXAMPLES = "../../../examples/";
    private static final String LOG = "urn:example:log";

    private static AuthorizeRequest read(String path) {
        return AuthorizeRequest.newBuilder().addActions("read").setPath(path).build();
    }

    private static DecideRequest readAs(String user) throws IOException {
        String request = new String(Files.readAllBytes(Paths.get(EXAMPLES, "request.xml")), StandardCharsets.UTF_8);
        return DecideRequest.newBuilder().setDocument(request.replace("johndoe", user)).build();
    }

    /** What each of the two questions gives under a policy that permits with an obligation. */
    private static List<Boolean> underObligation(String known, ObligationHandler handler) throws IOException {
        try (Trilby trilby = new Trilby("--policy", EXAMPLES + "logged.xml")) {
            PepSettings settings = trilby.settings();
            settings.setObligations(Collections.singletonMap(known, handler));
            // To claim an obligation in the request does not make up for its handler.
            AuthorizeRequest claiming = read("/A").toBuilder().addFulfilledObligations(LOG).build();
            try (Pep pep = new Pep(settings)) {
                return Arrays.asList(pep.allows(claiming), pep.permits(readAs("ada")));
            }
        }
    }

    @Test
    void onlyPermitAllows() throws Exception {
        try (Trilby trilby = new Trilby(); Pep pep = new Pep(trilby.settings())) {
            assertTrue(pep.allows(read("/A")));
            assertFalse(pep.allows(read("/A/1")));
            assertFalse(pep.allows(read("/C/../A")));
            assertTrue(pep.permits(readAs("johndoe")));
            assertFalse(pep.permits(readAs("janedee")));
            assertFalse(pep.permits(readAs("<")));
        }
    }

    @Test
    void aKnownObligationIsCarriedOut() throws Exception {
        List<String> done = new ArrayList<>();
        assertEquals(Arrays.asList(true, true), underObligation(LOG, obligation -> done.add(obligation.getId())));
        assertEquals(Arrays.asList(LOG, LOG), done);
    }

    @Test
    void anUnknownObligationRefuses() throws Exception {
        assertEquals(Arrays.asList(false, false), underObligation("urn:example:other", Object::toString));
    }

    @Test
    void anObligationThatFailsRefuses() throws Exception {
        assertEquals(Arrays.asList(false, false), underObligation(LOG, obligation -> {
            throw new IOException("the log is full");
        }));
    }

    @Test
    void aStoppedServerRefuses() throws Exception {
        try (Trilby trilby = new Trilby(); Pep pep = new Pep(trilby.settings())) {
            assertTrue(pep.allows(read("/A")));
            trilby.kill();
            assertFalse(pep.allows(read("/A")));
            assertFalse(pep.permits(readAs("johndoe")));
        }
    }

    @Test
    void aSilentServerRefuses() throws Exception {
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            PepSettings settings = new PepSettings("http://127.0.0.1:" + silent.getLocalPort());
            settings.setTimeoutMillis(100);
            try (Pep pep = new Pep(settings)) {
                assertFalse(pep.allows(read("/A")));
            }
        }
    }

    @Test
    void settingsThatWouldBeIgnoredAreRefused() {
        assertThrows(IllegalArgumentException.class, () -> new PepSettings("localhost:8484"));
        PepSettings settings = new PepSettings("http://127.0.0.1:8484");
        settings.setCaFile(new File("ca.pem"));
        assertThrows(IllegalArgumentException.class, () -> new Pep(settings));
    }
}
