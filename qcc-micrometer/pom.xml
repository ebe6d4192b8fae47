<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.qcc</groupId>
    <artifactId>qcc-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>qcc-micrometer</artifactId>
  <description>The figures of a scheduler and of a store, as Micrometer's meters.</description>

  <dependencies>
    <dependency>
      <groupId>io.qcc</groupId>
      <artifactId>qcc-store</artifactId>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-core</artifactId>
    </dependency>
    <dependency>
      <groupId>io.qcc</groupId>
      <artifactId>qcc-api</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
