<?xml version="1.0" encoding="UTF-8"?>
<StrolchConfiguration>
  <env id="global">
    <Runtime>
      <applicationName>Bookshop</applicationName>
      <Properties>
        <locale>en</locale>
      </Properties>
    </Runtime>
    <Component>
      <name>PrivilegeHandler</name>
      <impl>@strolch/agent#PrivilegeHandler</impl>
    </Component>
    <Component>
      <name>RealmHandler</name>
      <impl>@strolch/agent#RealmHandler</impl>
      <Properties>
        <dataStoreMode>CACHED</dataStoreMode>
        <!-- Read once, into a store that is new. -->
        <dataStoreFile>model.xml</dataStoreFile>
        <enableVersioning>true</enableVersioning>
        <enableAuditTrail>true</enableAuditTrail>
      </Properties>
    </Component>
    <Component>
      <name>ServiceHandler</name>
      <impl>@strolch/service#ServiceHandler</impl>
    </Component>
    <Component>
      <name>PolicyHandler</name>
      <impl>@strolch/agent#PolicyHandler</impl>
    </Component>
    <Component>
      <name>ExecutionHandler</name>
      <impl>@strolch/execution#ExecutionHandler</impl>
    </Component>
    <Component>
      <name>OperationsLog</name>
      <impl>@strolch/service#OperationsLog</impl>
    </Component>
    <Component>
      <name>StrolchJobsHandler</name>
      <impl>@strolch/service#StrolchJobsHandler</impl>
      <Properties>
        <jobs>@strolch/bookshop#dropOldCarts</jobs>
      </Properties>
    </Component>
    <Component>
      <name>MailHandler</name>
      <!-- It logs each mail. To send them, name SmtpMailHandler here and give it a host. -->
      <impl>@strolch/mail#SimulatedMailHandler</impl>
      <Properties>
        <fromAddr>Bookshop &lt;shop@example.org&gt;</fromAddr>
      </Properties>
    </Component>
    <Component>
      <name>RestfulHandler</name>
      <impl>@strolch/rest#RestfulHandler</impl>
      <Properties>
        <!-- The example is served over plain HTTP. Behind HTTPS, remove this. -->
        <secureCookie>false</secureCookie>
      </Properties>
    </Component>
  </env>

  <env id="dev">
    <Component>
      <name>PersistenceHandler</name>
      <impl>@strolch/persistence-sqlite#SqlitePersistenceHandler</impl>
      <Properties>
        <dbFile>bookshop.sqlite</dbFile>
      </Properties>
    </Component>
  </env>

  <env id="postgres">
    <Component>
      <name>PersistenceHandler</name>
      <impl>@strolch/persistence-postgres#PostgresPersistenceHandler</impl>
      <Properties>
        <db.url>${DATABASE_URL}</db.url>
      </Properties>
    </Component>
  </env>
</StrolchConfiguration>
