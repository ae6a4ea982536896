<?xml version="1.0" encoding="UTF-8"?>
<StrolchPolicies>
  <PolicyType Type="ExecutionPolicy">
    <Policy Key="ValidationExecution" Class="@strolch/bookshop#ValidationExecution"/>
    <Policy Key="ConsumeExecution" Class="@strolch/bookshop#ConsumeExecution"/>
    <Policy Key="PackagingExecution" Class="@strolch/bookshop#PackagingExecution"/>
    <Policy Key="SendingExecution" Class="@strolch/bookshop#SendingExecution"/>
  </PolicyType>
</StrolchPolicies>
