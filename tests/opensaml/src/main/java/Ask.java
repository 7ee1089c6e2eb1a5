import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import javax.xml.namespace.QName;
import org.joda.time.DateTime;
import org.opensaml.core.config.InitializationService;
import org.opensaml.core.xml.XMLObject;
import org.opensaml.core.xml.config.XMLObjectProviderRegistrySupport;
import org.opensaml.core.xml.util.XMLObjectSupport;
import org.opensaml.saml.common.SAMLVersion;
import org.opensaml.saml.saml2.core.Issuer;
import org.opensaml.saml.saml2.core.Response;
import org.opensaml.soap.soap11.Body;
import org.opensaml.soap.soap11.Envelope;
import org.opensaml.xacml.ctx.ActionType;
import org.opensaml.xacml.ctx.AttributeType;
import org.opensaml.xacml.ctx.AttributeValueType;
import org.opensaml.xacml.ctx.EnvironmentType;
import org.opensaml.xacml.ctx.RequestType;
import org.opensaml.xacml.ctx.ResourceType;
import org.opensaml.xacml.ctx.ResultType;
import org.opensaml.xacml.ctx.SubjectType;
import org.opensaml.xacml.profile.saml.XACMLAuthzDecisionQueryType;
import org.opensaml.xacml.profile.saml.XACMLAuthzDecisionStatementType;

/** Takes a URL, a user, an action and a path. OpenSAML builds the query and reads the answer, which is printed. */
public final class Ask {
    private Ask() {
    }

    /** Prints InResponseTo, SAML's status, the decision, the returned user and any obligations, one to a line. */
    public static void main(String[] arguments) throws Exception {
        InitializationService.initialize();
        Response response = send(arguments[0], query(request(arguments[1], arguments[2], arguments[3])));
        XACMLAuthzDecisionStatementType statement =
                (XACMLAuthzDecisionStatementType) response.getAssertions().get(0).getStatements().get(0);
        ResultType result = statement.getResponse().getResults().get(0);
        AttributeType user = statement.getRequest().getSubjects().get(0).getAttributes().get(0);

        System.out.println(response.getInResponseTo());
        System.out.println(response.getStatus().getStatusCode().getValue());
        System.out.println(result.getDecision().getDecision());
        System.out.println(user.getAttributeValues().get(0).getValue());
        if (result.getObligations() != null) {
            result.getObligations().getObligations().forEach(each -> System.out.println(each.getObligationId()));
        }
    }

    private static Response send(String url, XMLObject query) throws Exception {
        Envelope envelope = build(Envelope.class, Envelope.DEFAULT_ELEMENT_NAME);
        envelope.setBody(build(Body.class, Body.DEFAULT_ELEMENT_NAME));
        envelope.getBody().getUnknownXMLObjects().add(query);

        HttpURLConnection connection = (HttpURLConnection) URI.create(url).toURL().openConnection(Proxy.NO_PROXY);
        connection.setDoOutput(true);
        connection.setRequestProperty("Content-Type", "text/xml");
        XMLObjectSupport.marshallToOutputStream(envelope, connection.getOutputStream());
        Envelope answer = (Envelope) XMLObjectSupport.unmarshallFromInputStream(
                XMLObjectProviderRegistrySupport.getParserPool(), connection.getInputStream());
        return (Response) answer.getBody().getUnknownXMLObjects().get(0);
    }

    private static XACMLAuthzDecisionQueryType query(RequestType request) {
        XACMLAuthzDecisionQueryType query =
                build(XACMLAuthzDecisionQueryType.class, XACMLAuthzDecisionQueryType.DEFAULT_ELEMENT_NAME_XACML20);
        query.setID("query-1");
        query.setVersion(SAMLVersion.VERSION_20);
        query.setIssueInstant(DateTime.now());
        query.setIssuer(build(Issuer.class, Issuer.DEFAULT_ELEMENT_NAME));
        query.getIssuer().setValue("urn:example:pep");
        query.setReturnContext(true);
        query.setRequest(request);
        return query;
    }

    private static RequestType request(String user, String action, String path) {
        RequestType request = build(RequestType.class, RequestType.DEFAULT_ELEMENT_NAME);
        request.getSubjects().add(build(SubjectType.class, SubjectType.DEFAULT_ELEMENT_NAME));
        request.getSubjects().get(0).getAttributes().add(attribute("subject:subject-id", user));
        request.getResources().add(build(ResourceType.class, ResourceType.DEFAULT_ELEMENT_NAME));
        request.getResources().get(0).getAttributes().add(attribute("resource:resource-id", path));
        request.setAction(build(ActionType.class, ActionType.DEFAULT_ELEMENT_NAME));
        request.getAction().getAttributes().add(attribute("action:action-id", action));
        request.setEnvironment(build(EnvironmentType.class, EnvironmentType.DEFAULT_ELEMENT_NAME));
        return request;
    }

    private static AttributeType attribute(String name, String text) {
        AttributeType attribute = build(AttributeType.class, AttributeType.DEFAULT_ELEMENT_NAME);
        attribute.setAttributeID("urn:oasis:names:tc:xacml:1.0:" + name);
        attribute.setDataType("http://www.w3.org/2001/XMLSchema#string");
        attribute.getAttributeValues().add(build(AttributeValueType.class, AttributeValueType.DEFAULT_ELEMENT_NAME));
        attribute.getAttributeValues().get(0).setValue(text);
        return attribute;
    }

    private static <T> T build(Class<T> type, QName name) {
        return type.cast(XMLObjectSupport.buildXMLObject(name));
    }
}
