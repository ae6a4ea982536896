<Users>
  <User userId="1" username="test" password="9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08">
    <State>ENABLED</State>
    <Roles><Role>Clerk</Role></Roles>
  </User>
</Users>
