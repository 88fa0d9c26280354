package rondo.server;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethodCall;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  static final JavaClasses WITH_TESTS = new ClassFileImporter().importPackages("rondo");
  private static final JavaClasses ALL =
      WITH_TESTS.that(DescribedPredicate.describe("are not tests", type -> !isTest(type)));

  static boolean isTest(JavaClass type) {
    return type.getSource().orElseThrow().getUri().toString().contains("/test-classes/");
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("rondo.(**)").should().beFreeOfCycles().check(ALL);
  }

  @Test
  void serverAndSimulatorMeetOnlyOnTheWire() {
    noClasses()
        .that()
        .resideOutsideOfPackage("rondo.sim..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("rondo.sim..")
        .check(ALL);
    noClasses()
        .that()
        .resideInAPackage("rondo.sim..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("rondo.server..")
        .check(ALL);
  }

  @Test
  void nothingButAProcessKnowsAProcess() {
    noClasses()
        .that()
        .resideOutsideOfPackage("rondo.process..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("rondo.process..")
        .check(ALL);
  }

  @Test
  void theServerKnowsNoAlgorithm() {
    noClasses()
        .that()
        .resideInAPackage("rondo.server..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("rondo.control.*..")
        .check(ALL);
  }

  @Test
  void coreHasNoSocketOrThread() {
    noClasses()
        .that()
        .resideOutsideOfPackages("rondo.server..", "rondo.sim..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.net\\..*|java\\.lang\\.Thread|java\\.util\\.concurrent\\..*|io\\.netty\\..*")
        .check(ALL);
  }

  @Test
  void eachLayerUsesOnlyThoseBelowIt() {
    List<String> layers =
        List.of("cli", "tools", "app", "api", "services", "drivers", "runtime", "platform");
    eachUsesOnlyThoseAfterIt("rondo.server.", layers);
    eachUsesOnlyThoseAfterIt(
        "rondo.server.runtime.", List.of("task", "plc", "loop", "device", "command", "tag"));
  }

  private static void eachUsesOnlyThoseAfterIt(String parent, List<String> names) {
    String[] packages = names.stream().map(name -> parent + name + "..").toArray(String[]::new);
    classes()
        .that()
        .resideInAPackage(parent + ".")
        .should()
        .resideInAnyPackage(packages)
        .check(ALL);
    for (int i = 1; i < packages.length; i++) {
      noClasses()
          .that()
          .resideInAPackage(packages[i])
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(Arrays.copyOf(packages, i))
          .check(ALL);
    }
  }

  @Test
  void nothingButADriverKnowsThatDriver() {
    noClasses()
        .that()
        .resideOutsideOfPackage("rondo.server.drivers..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("rondo.server.drivers..")
        .check(ALL);
    slices()
        .matching("rondo.server.drivers.(*)..")
        .should()
        .notDependOnEachOther()
        .ignoreDependency(
            DescribedPredicate.alwaysTrue(),
            JavaClass.Predicates.resideInAPackage("..drivers.common"))
        .check(ALL);
  }

  @Test
  void theRuntimeHasNoSocketSqlOrProtocolLibrary() {
    classes()
        .that()
        .resideInAPackage("rondo.server.runtime..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "java.lang..",
            "java.util..",
            "java.time..",
            "java.io",
            "java.nio.file",
            "org.slf4j",
            "org.jspecify..",
            "rondo.config",
            "rondo.control",
            "rondo.math",
            "rondo.model",
            "rondo.wire",
            "rondo.server.runtime..",
            "rondo.server.platform.time")
        .check(ALL);
  }

  @Test
  void oneClassInEachProcessReadsTheSystemClock() {
    noClasses()
        .that()
        .haveNameNotMatching(
            "rondo\\.server\\.platform\\.time\\.SystemClock|rondo\\.sim\\.WallClock")
        .should()
        .callMethodWhere(
            DescribedPredicate.describe(
                "reads the clock",
                (JavaMethodCall call) ->
                    call.getName().matches("nanoTime|currentTimeMillis")
                        || (call.getName().equals("now")
                            && !call.getTargetOwner().getPackageName().startsWith("rondo"))))
        .check(ALL);
  }
}
