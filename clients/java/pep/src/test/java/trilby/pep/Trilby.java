package trilby.pep;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A real server on a free loopback port. */
final class Trilby implements AutoCloseable {
    private static final String ANNOUNCEMENT = "listening on ";

    private final Process process;
    private final String address;

    Trilby(String... flags) throws IOException {
        String program = System.getenv("TRILBY_BINARY");
        assumeTrue(program != null, "left out: TRILBY_BINARY names no program");
        List<String> command = new ArrayList<>(Arrays.asList(program, "serve", "--demo", "--listen", "127.0.0.1:0"));
        command.addAll(Arrays.asList(flags));
        process = new ProcessBuilder(command).start();
        address = new BufferedReader(new InputStreamReader(process.getErrorStream(), StandardCharsets.UTF_8)).lines()
                .filter(line -> line.contains(ANNOUNCEMENT))
                .map(line -> line.split(ANNOUNCEMENT)[1].trim())
                .findFirst()
                .orElseThrow(() -> new IOException("Trilby did not start: " + command));
    }

    PepSettings settings() {
        return new PepSettings("http://" + address);
    }

    void kill() throws InterruptedException {
        process.destroyForcibly().waitFor();
    }

    @Override
    public void close() {
        process.destroyForcibly();
    }
}
