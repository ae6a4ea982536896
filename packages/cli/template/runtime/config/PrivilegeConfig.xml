<?xml version="1.0" encoding="UTF-8"?>
<Privilege>
  <Container>
    <Parameters>
      <!-- A restart logs no one out. -->
      <Parameter name="persistSessions" value="true"/>
    </Parameters>
  </Container>
</Privilege>
