<?xml version="1.0" encoding="UTF-8"?>
<StrolchModel>
  <Resource Id="Book" Name="Book" Type="Template">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="title" Name="Title" Type="String" Value=""/>
      <Parameter Id="text" Name="Text" Type="Text"/>
    </ParameterBag>
    <ParameterBag Id="relations" Name="Relations" Type="Relations">
      <Parameter Id="author" Name="Author" Type="String" Interpretation="Resource-Ref" Uom="Author" Value=""/>
    </ParameterBag>
  </Resource>
  <Resource Id="Book" Name="The last id of a book" Type="Counter">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="last" Name="Last" Type="Long" Value="3"/>
    </ParameterBag>
  </Resource>

  <Resource Id="1" Name="Poe" Type="Author">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="firstName" Name="First name" Type="String" Value="Allan"/>
      <Parameter Id="lastName" Name="Last name" Type="String" Value="Poe"/>
    </ParameterBag>
  </Resource>
  <Resource Id="2" Name="Doyle" Type="Author">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="firstName" Name="First name" Type="String" Value="Arthur"/>
      <Parameter Id="middleName" Name="Middle name" Type="String" Value="Conan"/>
      <Parameter Id="lastName" Name="Last name" Type="String" Value="Doyle"/>
    </ParameterBag>
  </Resource>
  <Resource Id="3" Name="Twain" Type="Author">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="firstName" Name="First name" Type="String" Value="Mark"/>
      <Parameter Id="lastName" Name="Last name" Type="String" Value="Twain"/>
    </ParameterBag>
  </Resource>

  <Resource Id="1" Name="Book" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="title" Name="Title" Type="String" Value="The Gold Bug"/>
      <Parameter Id="text" Name="Text" Type="Text">A beetle of unusual weight turns up on a quiet island, wrapped in a scrap of parchment. Heat brings out a cipher, the cipher names a tree, and under the tree there is digging to do.</Parameter>
    </ParameterBag>
    <ParameterBag Id="relations" Name="Relations" Type="Relations">
      <Parameter Id="author" Name="Author" Type="String" Interpretation="Resource-Ref" Uom="Author" Value="1"/>
    </ParameterBag>
  </Resource>
  <Resource Id="2" Name="Book" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="title" Name="Title" Type="String" Value="A Study In Scarlet"/>
      <Parameter Id="text" Name="Text" Type="Text">A doctor back from the war needs cheap rooms, and finds them with a man who reads strangers at a glance. Their first case begins in an empty house, with one word written on the wall.</Parameter>
    </ParameterBag>
    <ParameterBag Id="relations" Name="Relations" Type="Relations">
      <Parameter Id="author" Name="Author" Type="String" Interpretation="Resource-Ref" Uom="Author" Value="2"/>
    </ParameterBag>
  </Resource>
  <Resource Id="3" Name="Book" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="title" Name="Title" Type="String" Value="The Adventures of Tom Sawyer"/>
      <Parameter Id="text" Name="Text" Type="Text">A boy on the Mississippi gets his friends to pay for painting his fence. He runs away to be a pirate, attends his own funeral, and finds his way out of a very large cave.</Parameter>
    </ParameterBag>
    <ParameterBag Id="relations" Name="Relations" Type="Relations">
      <Parameter Id="author" Name="Author" Type="String" Interpretation="Resource-Ref" Uom="Author" Value="3"/>
    </ParameterBag>
  </Resource>
</StrolchModel>
