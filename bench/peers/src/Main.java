import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Main CLASS WORKLOAD_DIR SECONDS [DECISIONS_FILE]: measures one peer and prints one line of JSON. See ./run. */
final class Main {
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
    private static final long ROUND_NS = 200_000_000;
    private static final int MIN_ROUNDS = 3;
    private static final int MIN_SAMPLE = 100;
    private static final double MIB = 1 << 20;

    /** Takes every result, so that the compiler cannot drop the work. */
    static volatile long sink;

    private interface Step {
        int run(int request) throws Exception;
    }

    private record Timing(long nanoseconds, int requests) {
        String asJson(String name) {
            return String.format(Locale.ROOT, "\"%s_ns\":%d,\"%s_requests\":%d", name, nanoseconds, name, requests);
        }
    }

    public static void main(String[] args) throws Exception {
        var peer = (Peer<?>) Class.forName(args[0]).getDeclaredConstructor().newInstance();
        measure(peer, Path.of(args[1]).toRealPath(), Double.parseDouble(args[2]), args.length > 3 ? Path.of(args[3]) : null);
    }

    private static <R> void measure(Peer<R> peer, Path workload, double seconds, Path decisionsFile) throws Exception {
        long heapBefore = liveHeap();
        long start = THREADS.getCurrentThreadCpuTime();
        peer.load(workload.resolve("policies"));
        long load = THREADS.getCurrentThreadCpuTime() - start;
        long heap = liveHeap() - heapBefore;
        long rssLoaded = residentBytes();

        List<byte[]> requests = new ArrayList<>();
        List<R> parsed = new ArrayList<>();
        for (String line : Files.readAllLines(workload.resolve("requests.txt"))) {
            byte[] request = line.getBytes(StandardCharsets.UTF_8);
            requests.add(request);
            parsed.add(peer.parse(request));
        }
        if (decisionsFile != null) {
            var decisions = new StringBuilder();
            for (R request : parsed) {
                decisions.append(peer.evaluate(request)).append('\n');
            }
            Files.writeString(decisionsFile, decisions);
        }
        for (int i = 0; i < Math.min(MIN_SAMPLE, requests.size()); i++) {
            String response = peer.answer(requests.get(i));
            if (!response.contains("Decision>" + peer.evaluate(parsed.get(i)))) {
                throw new IllegalStateException("request " + (i + 1) + " has another decision as XML: " + response);
            }
        }

        Timing evaluation = best(i -> peer.evaluate(parsed.get(i)), parsed.size(), seconds);
        String timings = evaluation.asJson("eval");
        if (Boolean.getBoolean("timesXml")) {
            timings += "," + best(i -> peer.answer(requests.get(i)).length(), requests.size(), seconds).asJson("xml");
        }
        System.out.printf(Locale.ROOT,
            "{\"peer\":\"%s\",\"workload\":\"%s\",\"java\":\"%s\",\"load_ms\":%d,\"heap_mib\":%.1f,\"rss_loaded_mib\":%.0f,"
                + "\"rss_end_mib\":%.0f,%s}%n",
            peer.getClass().getName().toLowerCase(Locale.ROOT), workload.getFileName(), System.getProperty("java.version"),
            load / 1_000_000, heap / MIB, rssLoaded / MIB, residentBytes() / MIB, timings);
    }

    /**
     * Thread CPU time per request in the best round. The rounds last `seconds` in all, so the early ones are the
     * warm-up. Each goes through the same requests: all of them, or the first few if that would take too long.
     */
    private static Timing best(Step step, int count, double seconds) throws Exception {
        long budget = (long) (seconds * 1e9);
        int sample = Math.min(MIN_SAMPLE, count);
        long guess = round(step, sample);
        sample = (int) Math.max(sample, Math.min(count, budget / MIN_ROUNDS / guess));
        long best = Long.MAX_VALUE;
        long end = THREADS.getCurrentThreadCpuTime() + budget;
        for (int rounds = 0; rounds < MIN_ROUNDS || THREADS.getCurrentThreadCpuTime() < end; rounds++) {
            best = Math.min(best, round(step, sample));
        }
        return new Timing(best, sample);
    }

    private static long round(Step step, int sample) throws Exception {
        long start = THREADS.getCurrentThreadCpuTime();
        long done = 0;
        long total = 0;
        long elapsed;
        do {
            for (int i = 0; i < sample; i++) {
                total += step.run(i);
            }
            done += sample;
            elapsed = THREADS.getCurrentThreadCpuTime() - start;
        } while (elapsed < ROUND_NS);
        sink = total;
        return elapsed / done;
    }

    private static long liveHeap() {
        System.gc();
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }

    private static long residentBytes() throws IOException {
        String line = Files.readAllLines(Path.of("/proc/self/status")).stream()
            .filter(text -> text.startsWith("VmRSS:")).findFirst().orElseThrow();
        return Long.parseLong(line.replaceAll("\\D", "")) * 1024;
    }

    static List<Path> filesIn(Path folder) throws IOException {
        try (var files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(".xml")).sorted().toList();
        }
    }
}
