<?xml version="1.0" encoding="UTF-8"?>
<!-- No one has a password here: it is set at the first start, and kept in BOOKSHOP_HOME. -->
<Users>
  <User userId="1" username="admin">
    <Firstname>Shop</Firstname>
    <Lastname>Administrator</Lastname>
    <State>ENABLED</State>
    <Roles>
      <Role>StrolchAdmin</Role>
    </Roles>
    <Properties>
      <Property name="email" value="admin@example.org"/>
    </Properties>
  </User>
  <User userId="2" username="jill">
    <Firstname>Jill</Firstname>
    <Lastname>Customer</Lastname>
    <State>ENABLED</State>
    <Roles>
      <Role>Customer</Role>
    </Roles>
    <Properties>
      <Property name="email" value="jill@example.org"/>
    </Properties>
  </User>
  <User userId="3" username="agent">
    <State>SYSTEM</State>
    <Roles>
      <Role>agent</Role>
    </Roles>
  </User>
</Users>
