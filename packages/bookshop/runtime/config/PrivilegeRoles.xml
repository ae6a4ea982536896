<?xml version="1.0" encoding="UTF-8"?>
<Roles>
  <Role name="Customer">
    <Privilege name="Service" policy="DefaultPrivilege">
      <Allow>bookshop.UpdateAccount</Allow>
      <Allow>bookshop.PutInCart</Allow>
      <Allow>bookshop.CheckOut</Allow>
    </Privilege>
    <Privilege name="Search" policy="DefaultPrivilege">
      <Allow>bookshop.BookSearch</Allow>
      <Allow>bookshop.PurchaseSearch</Allow>
    </Privilege>
    <!-- This allows every element of a type, so accounts, carts and orders do not belong here. -->
    <Privilege name="GetResource" policy="ModelPrivilege">
      <Allow>Book</Allow>
    </Privilege>
    <!-- Empty, these two allow a user's own password and locale. -->
    <Privilege name="PrivilegeSetUserPassword" policy="UserAccessPrivilege"/>
    <Privilege name="PrivilegeSetUserLocale" policy="UserAccessPrivilege"/>
  </Role>

  <Role name="StrolchAdmin">
    <Privilege name="Service" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="Search" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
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
    <Privilege name="PrivilegeGetUser" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeAddUser" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeModifyUser" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeRemoveUser" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeSetUserPassword" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeSetUserLocale" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeSetUserState" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeGetRole" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeAddRole" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeModifyRole" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeRemoveRole" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeGetGroup" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeAddGroup" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeModifyGroup" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeRemoveGroup" policy="RoleAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="GetSession" policy="UserSessionAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="InvalidateSession" policy="UserSessionAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="Inspector" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="Agent" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="Job" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="OperationsLog" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="strolch.SetExecutionHandlerState" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="Report" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="RequirePasswordChange" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeGetUserPrivileges" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeGetGroupPrivileges" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeAction" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
  </Role>

  <Role name="agent">
    <Privilege name="SystemAction" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="Service" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="Search" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeGetUser" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="PrivilegeSetUserPassword" policy="UserAccessPrivilege"><AllAllowed>true</AllAllowed></Privilege>
  </Role>
</Roles>
