<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>archive</id>
  <formats>
    <format>tar.gz</format>
  </formats>

  <files>
    <file>
      <source>../rondo</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <!-- So that the manual's ./rondo can be typed as it stands. -->
    <file>
      <source>../rondo</source>
      <fileMode>0755</fileMode>
    </file>
  </files>

  <!-- Only what is named: a checkout may also hold data folders, keys and passwords. -->
  <fileSets>
    <fileSet>
      <directory>..</directory>
      <outputDirectory/>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
      <includes>
        <include>README.md</include>
        <include>Dockerfile</include>
        <include>.dockerignore</include>
        <include>docs/**</include>
        <include>config/*/*.yaml</include>
        <include>deploy/*.yaml</include>
        <include>deploy/systemd/*.service</include>
        <include>deploy/prometheus/*.yaml</include>
        <include>deploy/grafana/*.yaml</include>
        <include>deploy/grafana/*.json</include>
      </includes>
      <excludes>
        <exclude>**/users.yaml</exclude>
      </excludes>
    </fileSet>
  </fileSets>

  <!-- From the resolved dependencies, since target/lib keeps the jars of earlier builds. -->
  <dependencySets>
    <dependencySet>
      <scope>test</scope>
      <includes>
        <include>io.rondo:rondo-server</include>
        <include>io.rondo:rondo-plant-sim</include>
      </includes>
      <outputFileNameMapping>${artifact.artifactId}.jar</outputFileNameMapping>
      <fileMode>0644</fileMode>
    </dependencySet>
    <dependencySet>
      <useProjectArtifact>false</useProjectArtifact>
      <outputDirectory>lib</outputDirectory>
      <fileMode>0644</fileMode>
    </dependencySet>
    <!-- What only the simulator needs. -->
    <dependencySet>
      <scope>test</scope>
      <includes>
        <include>com.digitalpetri.modbus:modbus-tcp</include>
      </includes>
      <outputDirectory>lib</outputDirectory>
      <fileMode>0644</fileMode>
    </dependencySet>
  </dependencySets>
</assembly>
