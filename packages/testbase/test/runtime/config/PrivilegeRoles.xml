<Roles>
  <Role name="Clerk">
    <Privilege name="Service" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="Search" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>
    <Privilege name="GetOrder" policy="ModelPrivilege"><Allow>Sale</Allow></Privilege>
  </Role>
</Roles>
