import org.apache.solr.embedded.JettyConfig;
import org.apache.solr.embedded.JettySolrRunner;

/** Serves a Solr home on 127.0.0.1. The arguments are the port and the home. */
public class Solr {
    public static void main(String[] arguments) throws Exception {
        JettyConfig jetty = JettyConfig.builder().setPort(Integer.parseInt(arguments[0])).build();
        new JettySolrRunner(arguments[1], jetty).start();
        Thread.currentThread().join();
    }
}

