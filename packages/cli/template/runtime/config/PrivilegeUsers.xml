<?xml version="1.0" encoding="UTF-8"?>
<Users>
  <User userId="1" username="admin">
    <Firstname>App</Firstname>
    <Lastname>Administrator</Lastname>
    <State>ENABLED</State>
    <Roles><Role>Admin</Role></Roles>
  </User>
  <User userId="2" username="agent">
    <State>SYSTEM</State>
    <Roles><Role>agent</Role></Roles>
  </User>
</Users>
