<?xml version="1.0" encoding="UTF-8"?>
<StrolchConfiguration>
  <env id="global">
    <Runtime>
      <applicationName>app-name</applicationName>
    </Runtime>
    <Component>
      <name>PrivilegeHandler</name>
      <impl>@strolch/agent#PrivilegeHandler</impl>
    </Component>
    <Component>
      <name>RealmHandler</name>
      <impl>@strolch/agent#RealmHandler</impl>
      <Properties>
        <dataStoreFile>model.xml</dataStoreFile>
        <enableVersioning>true</enableVersioning>
        <enableAuditTrail>true</enableAuditTrail>
      </Properties>
    </Component>
    <Component>
      <name>ServiceHandler</name>
      <impl>@strolch/service#ServiceHandler</impl>
    </Component>
    <!-- Reads StrolchPolicies.xml in this folder, once there is one. -->
    <Component>
      <name>PolicyHandler</name>
      <impl>@strolch/agent#PolicyHandler</impl>
    </Component>
  </env>

  <env id="dev">
    <Component>
      <name>RealmHandler</name>
      <Properties>
        <dataStoreMode>CACHED</dataStoreMode>
      </Properties>
    </Component>
    <Component>
      <name>PersistenceHandler</name>
      <impl>@strolch/persistence-sqlite#SqlitePersistenceHandler</impl>
      <Properties>
        <dbFile>app.sqlite</dbFile>
      </Properties>
    </Component>
    <Component>
      <name>RestfulHandler</name>
      <impl>@strolch/rest#RestfulHandler</impl>
      <Properties>
        <!-- For plain HTTP. Behind HTTPS, remove this. -->
        <secureCookie>false</secureCookie>
      </Properties>
    </Component>
  </env>

  <!-- Each test starts from the model file, and stores nothing. -->
  <env id="test">
    <Component>
      <name>RealmHandler</name>
      <Properties>
        <dataStoreMode>TRANSIENT</dataStoreMode>
      </Properties>
    </Component>
  </env>
</StrolchConfiguration>
