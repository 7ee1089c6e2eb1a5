<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>trilby</groupId>
    <artifactId>trilby-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../clients/java</relativePath>
  </parent>
  <artifactId>trilby-opensaml-test</artifactId>
  <description>A SOAP client made of OpenSAML, which tests/python/test_opensaml.py runs</description>

  <dependencies>
    <dependency>
      <groupId>org.opensaml</groupId>
      <artifactId>opensaml-xacml-saml-impl</artifactId>
      <version>3.4.6</version>
    </dependency>
    <dependency>
      <groupId>org.opensaml</groupId>
      <artifactId>opensaml-xacml-impl</artifactId>
      <version>3.4.6</version>
    </dependency>
  </dependencies>
</project>
