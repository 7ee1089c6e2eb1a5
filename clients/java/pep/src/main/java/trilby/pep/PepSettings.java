package trilby.pep;

import io.grpc.ChannelCredentials;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Metadata;
import io.grpc.TlsChannelCredentials;
import io.grpc.stub.MetadataUtils;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;

/** How a {@link Pep} reaches Trilby. It is a bean, so that Spring can fill it in. */
public final class PepSettings {
    private static final Metadata.Key<String> AUTHORIZATION =
            Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);

    private final URI endpoint;
    private File tokenFile;
    private File caFile;
    private File certFile;
    private File keyFile;
    private long timeoutMillis = 10_000;
    private Map<String, ObligationHandler> obligations = Collections.emptyMap();

    /** For the server at a URL such as {@code https://pdp.example.org:8484}. */
    public PepSettings(String endpoint) {
        this.endpoint = URI.create(endpoint);
        if (!(isSecure() || "http".equals(this.endpoint.getScheme())) || this.endpoint.getHost() == null) {
            throw new IllegalArgumentException("the endpoint must be a URL such as http://127.0.0.1:8484");
        }
    }

    /** The file whose first line is the bearer token. */
    public void setTokenFile(File tokenFile) {
        this.tokenFile = tokenFile;
    }

    /** The authorities to trust for the server's certificate, as PEM, instead of the system's. */
    public void setCaFile(File caFile) {
        this.caFile = caFile;
    }

    /** The certificate chain for mutual TLS, as PEM. */
    public void setCertFile(File certFile) {
        this.certFile = certFile;
    }

    /** That certificate's key, as PKCS #8 in PEM. */
    public void setKeyFile(File keyFile) {
        this.keyFile = keyFile;
    }

    /** How long to wait for an answer before access is refused; by default ten seconds. */
    public void setTimeoutMillis(long timeoutMillis) {
        this.timeoutMillis = timeoutMillis;
    }

    /** The obligations that the caller can carry out, by their ids. A Permit with any other is a refusal. */
    public void setObligations(Map<String, ObligationHandler> obligations) {
        this.obligations = new HashMap<>(obligations);
    }

    long timeoutMillis() {
        return timeoutMillis;
    }

    Map<String, ObligationHandler> obligations() {
        return obligations;
    }

    ManagedChannel openChannel() throws IOException {
        int port = endpoint.getPort() >= 0 ? endpoint.getPort() : isSecure() ? 443 : 80;
        ManagedChannelBuilder<?> channel = Grpc.newChannelBuilder(endpoint.getHost() + ":" + port, credentials());
        if (tokenFile != null) {
            Metadata headers = new Metadata();
            headers.put(AUTHORIZATION, "Bearer " + token());
            channel.intercept(MetadataUtils.newAttachHeadersInterceptor(headers));
        }
        return channel.build();
    }

    private boolean isSecure() {
        return "https".equals(endpoint.getScheme());
    }

    private String token() throws IOException {
        return Files.readAllLines(tokenFile.toPath(), StandardCharsets.UTF_8).stream()
                .map(String::trim)
                .filter(line -> !line.isEmpty())
                .findFirst()
                .orElseThrow(() -> new IOException(tokenFile + " holds no token"));
    }

    private ChannelCredentials credentials() throws IOException {
        if ((certFile == null) != (keyFile == null)) {
            throw new IllegalArgumentException("certFile and keyFile go together");
        }
        if (!isSecure()) {
            if (caFile != null || certFile != null) {
                throw new IllegalArgumentException("caFile and certFile need an https endpoint");
            }
            return InsecureChannelCredentials.create();
        }
        TlsChannelCredentials.Builder tls = TlsChannelCredentials.newBuilder();
        if (caFile != null) {
            tls.trustManager(caFile);
        }
        if (certFile != null) {
            tls.keyManager(certFile, keyFile);
        }
        return tls.build();
    }
}
