<?xml version="1.0" encoding="UTF-8"?>
<StrolchModel>
  <Resource Id="Book" Name="Untitled book" Type="Template">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value=""/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="0"/>
    </ParameterBag>
  </Resource>

  <!-- Copies that are ordered but still on the shelf. It has the id of its book, and exists only while there are any. -->
  <Resource Id="Claim" Name="Claim" Type="Template">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="copies" Name="Copies claimed" Type="Integer" Value="0"/>
    </ParameterBag>
  </Resource>

  <!-- An account and its cart have the username as their id. -->
  <Resource Id="Account" Name="Account" Type="Template">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="user" Name="Username" Type="String" Value=""/>
      <Parameter Id="firstName" Name="First name" Type="String" Value=""/>
      <Parameter Id="lastName" Name="Last name" Type="String" Value=""/>
      <Parameter Id="email" Name="E-mail" Type="String" Value=""/>
    </ParameterBag>
    <ParameterBag Id="address" Name="Address" Type="Address">
      <Parameter Id="phone" Name="Phone" Type="String" Value=""/>
      <Parameter Id="street" Name="Street" Type="String" Value=""/>
      <Parameter Id="city" Name="City" Type="String" Value=""/>
      <Parameter Id="zip" Name="Postcode" Type="String" Value=""/>
      <Parameter Id="country" Name="Country" Type="String" Value=""/>
    </ParameterBag>
  </Resource>

  <Resource Id="UserCart" Name="Cart" Type="Template">
    <!-- One Integer for each book: its id and title, and the copies wanted as the value. -->
    <ParameterBag Id="books" Name="Books" Type="Book"/>
    <ParameterBag Id="relations" Name="Relations" Type="Relations">
      <Parameter Id="account" Name="Account" Type="String" Interpretation="Resource-Ref" Uom="Account" Value=""/>
    </ParameterBag>
  </Resource>

  <Order Id="PurchaseOrder" Name="Order" Type="Template" State="Created">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="copies" Name="Copies in all" Type="Integer" Value="0"/>
    </ParameterBag>
    <!-- As in the cart. -->
    <ParameterBag Id="books" Name="Books" Type="Book"/>
    <ParameterBag Id="relations" Name="Relations" Type="Relations">
      <Parameter Id="account" Name="Account" Type="String" Interpretation="Resource-Ref" Uom="Account" Value=""/>
      <Parameter Id="titles" Name="Titles" Type="StringList" Interpretation="Resource-Ref" Uom="Book" Value=""/>
    </ParameterBag>
  </Order>

  <!-- The delivery of one order, whose id it has. -->
  <Activity Id="FromStock" Name="Delivery from stock" Type="Template" TimeOrdering="Series">
    <ParameterBag Id="Objectives" Name="Objectives" Type="Objectives">
      <Parameter Id="duration" Name="Duration of each step" Type="Duration" Value="PT1S"/>
    </ParameterBag>
    <ParameterBag Id="relations" Name="Relations" Type="Relations">
      <Parameter Id="order" Name="Order" Type="String" Interpretation="Order-Ref" Uom="PurchaseOrder" Value=""/>
    </ParameterBag>
    <Action Id="validate" Name="Check the order" Type="Use" ResourceType="Validation" ResourceId="validation"/>
    <!-- A checkout replaces it with one Action of the type Consume for each book. -->
    <Action Id="Consume" Name="Fetch a book" Type="Template" ResourceType="Stock" ResourceId="stock">
      <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
        <Parameter Id="quantity" Name="Copies" Type="Integer" Value="0"/>
      </ParameterBag>
      <ParameterBag Id="relations" Name="Relations" Type="Relations">
        <Parameter Id="book" Name="Book" Type="String" Interpretation="Resource-Ref" Uom="Book" Value=""/>
      </ParameterBag>
    </Action>
    <Action Id="package" Name="Pack the parcel" Type="Use" ResourceType="Packaging" ResourceId="packaging"/>
    <Action Id="send" Name="Send it" Type="Use" ResourceType="Sending" ResourceId="sending"/>
  </Activity>
</StrolchModel>
