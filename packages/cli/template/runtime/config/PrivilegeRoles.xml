<?xml version="1.0" encoding="UTF-8"?>
<Roles>
  <Role name="Admin">
    <!-- Services, searches and reports. To allow only some, list their names in Allow tags. -->
    <Privilege name="Service" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="Search" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="Report" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <!-- What the inspector shows. -->
    <Privilege name="Inspector" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="Agent" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="Job" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="OperationsLog" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="I18n" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <!-- Elements, by their type. -->
    <Privilege name="GetResource" policy="ModelPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="AddResource" policy="ModelPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="UpdateResource" policy="ModelPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="RemoveResource" policy="ModelPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="GetOrder" policy="ModelPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="AddOrder" policy="ModelPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="UpdateOrder" policy="ModelPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="RemoveOrder" policy="ModelPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="GetActivity" policy="ModelPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="AddActivity" policy="ModelPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="UpdateActivity" policy="ModelPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="RemoveActivity" policy="ModelPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <!-- Users and sessions. -->
    <Privilege name="PrivilegeGetUser" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeAddUser" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeModifyUser" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeRemoveUser" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeSetUserPassword" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeSetUserLocale" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeSetUserState" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeGetUserPrivileges" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="RequirePasswordChange" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeAction" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="GetSession" policy="UserSessionAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="InvalidateSession" policy="UserSessionAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <!-- Roles and groups. -->
    <Privilege name="PrivilegeGetRole" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeAddRole" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeModifyRole" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeRemoveRole" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeGetGroup" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeAddGroup" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeModifyGroup" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeRemoveGroup" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeGetGroupPrivileges" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
  </Role>

  <!-- For what the app does by itself, such as setting the first password. -->
  <Role name="agent">
    <Privilege name="SystemAction" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="Service" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="Search" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeGetUser" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeSetUserPassword" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
  </Role>
</Roles>
