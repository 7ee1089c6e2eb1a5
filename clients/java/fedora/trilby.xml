<?xml version="1.0" encoding="UTF-8"?>
<!-- Fedora 4.7's repository, with Trilby as its authorization delegate. -->
<beans xmlns="http://www.springframework.org/schema/beans"
       xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
       xsi:schemaLocation="http://www.springframework.org/schema/beans
                           http://www.springframework.org/schema/beans/spring-beans.xsd">
  <bean id="pep" class="trilby.pep.Pep" destroy-method="close">
    <constructor-arg>
      <bean class="trilby.pep.PepSettings">
        <constructor-arg value="#{systemProperties['trilby.endpoint'] ?: 'http://127.0.0.1:8484'}"/>
        <property name="tokenFile" value="#{systemProperties['trilby.token.file']}"/>
        <property name="caFile" value="#{systemProperties['trilby.ca.file']}"/>
        <property name="certFile" value="#{systemProperties['trilby.cert.file']}"/>
        <property name="keyFile" value="#{systemProperties['trilby.key.file']}"/>
      </bean>
    </constructor-arg>
  </bean>

  <!-- It must exist before the repository does, so it stands before the import. -->
  <bean class="org.fcrepo.auth.common.ServletContainerAuthenticationProvider">
    <property name="fad">
      <bean class="trilby.fedora.TrilbyAuthorizationDelegate"><constructor-arg ref="pep"/></bean>
    </property>
  </bean>

  <bean class="trilby.fedora.CurrentRequest"/>

  <!-- It takes the place of Fedora's bean of this name. -->
  <bean id="defaultPathLockManager" class="trilby.fedora.TrilbyLockManager"/>

  <!-- fcr:accessroles, from fcrepo-auth-roles-common. Leave it out if no policy reads roles. -->
  <bean class="org.fcrepo.auth.roles.common.AccessRolesResources"/>

  <import resource="classpath:/spring/repo.xml"/>
</beans>
