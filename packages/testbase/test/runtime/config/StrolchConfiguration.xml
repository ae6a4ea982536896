<StrolchConfiguration>
  <env id="dev">
    <Runtime><applicationName>Tea shop</applicationName></Runtime>
    <Component><name>Privileges</name><impl>li.strolch.runtime.privilege.DefaultStrolchPrivilegeHandler</impl></Component>
    <Component><name>Services</name><impl>li.strolch.service.api.DefaultServiceHandler</impl></Component>
    <Component>
      <name>Realms</name>
      <impl>li.strolch.agent.impl.DefaultRealmHandler</impl>
      <Properties>
        <dataStoreMode>TRANSIENT</dataStoreMode>
        <dataStoreFile>templates.xml</dataStoreFile>
      </Properties>
    </Component>
  </env>
</StrolchConfiguration>
