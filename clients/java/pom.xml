<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>trilby</groupId>
  <artifactId>trilby-parent</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>
  <description>Java clients of the Trilby policy decision point</description>

  <licenses>
    <license><name>Apache-2.0</name></license>
  </licenses>

  <modules>
    <module>pep</module>
    <module>fedora</module>
  </modules>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <!-- Fedora 4.7 runs on Java 8. -->
    <maven.compiler.release>8</maven.compiler.release>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.0</version>
        <configuration>
          <compilerArgs>
            <!-- These three are about other projects' jars, and about release 8 on a later JDK. -->
            <arg>-Xlint:all,-path,-classfile,-options</arg>
            <arg>-Werror</arg>
          </compilerArgs>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.4</version>
      </plugin>
      <plugin>
        <artifactId>maven-checkstyle-plugin</artifactId>
        <version>3.6.0</version>
        <configuration>
          <checkstyleRules>
            <module name="Checker">
              <property name="fileExtensions" value="java"/>
              <module name="FileTabCharacter"/>
              <module name="LineLength"><property name="max" value="120"/></module>
              <module name="NewlineAtEndOfFile"/>
              <module name="TreeWalker">
                <module name="AvoidStarImport"/>
                <module name="ConstantName"/>
                <module name="CustomImportOrder">
                  <property name="customImportOrderRules" value="STATIC###THIRD_PARTY_PACKAGE"/>
                  <property name="sortImportsInGroupAlphabetically" value="true"/>
                </module>
                <module name="EmptyCatchBlock"/>
                <module name="EqualsHashCode"/>
                <module name="FallThrough"/>
                <module name="Indentation"/>
                <module name="MethodName"/>
                <module name="MissingJavadocMethod"/>
                <module name="MissingJavadocType"/>
                <module name="ModifierOrder"/>
                <module name="NeedBraces"/>
                <module name="RedundantModifier"/>
                <module name="StringLiteralEquality"/>
                <module name="UnusedImports"/>
                <module name="WhitespaceAfter"/>
                <module name="WhitespaceAround"/>
              </module>
            </module>
          </checkstyleRules>
          <sourceDirectories>
            <directory>${project.basedir}/src</directory>
          </sourceDirectories>
          <consoleOutput>true</consoleOutput>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
