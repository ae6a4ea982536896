<?xml version="1.0" encoding="UTF-8"?>
<Order Id="order" Name="Order" Type="Sample" Date="1970-01-02T00:00:00.000Z" State="Closed">
  <Version Version="0" CreatedBy="agent" UpdatedBy="agent" Created="2026-12-20T02:06:15.871Z" Updated="2026-12-20T02:06:15.871Z" Deleted="false"/>
</Order>
