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

  <artifactId>qcc-engine</artifactId>
  <description>The scheduler: lock-free key queues, and the ordered executor.</description>

  <dependencies>
    <dependency>
      <groupId>io.qcc</groupId>
      <artifactId>qcc-api</artifactId>
    </dependency>
    <dependency>
      <groupId>io.qcc</groupId>
      <artifactId>qcc-api</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.jetbrains.lincheck</groupId>
      <artifactId>lincheck</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-launcher</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.agrona</groupId>
      <artifactId>agrona</artifactId>
    </dependency>
    <dependency>
      <groupId>org.jctools</groupId>
      <artifactId>jctools-core-jdk11</artifactId>
    </dependency>
  </dependencies>

  <properties>
    <argLine/>
    <jitFlags/>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <argLine>${argLine} ${jitFlags}</argLine>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <!-- Lincheck rewrites the classes for each test, so the second compiler's work would be lost. -->
      <id>slow</id>
      <properties>
        <jitFlags>-XX:TieredStopAtLevel=1</jitFlags>
      </properties>
    </profile>
  </profiles>
</project>
