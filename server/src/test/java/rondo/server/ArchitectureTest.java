package rondo.server;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethodCall;
import com.tngtech.archunit.core.importer.ClassFileImporter;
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
  void tagsAndLoopsKnowNoProtocolOrStore() {
    noClasses()
        .that()
        .resideInAnyPackage("rondo.server.tag..", "rondo.server.loop..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.eclipse.milo..",
            "com.digitalpetri..",
            "io.netty..",
            "java.net..",
            "java.sql..",
            "rondo.wire..",
            "rondo.server.field..",
            "rondo.server.opcua..",
            "rondo.server.web..",
            "rondo.server.store..")
        .check(ALL);
  }

  @Test
  void oneClassInEachProcessReadsTheSystemClock() {
    noClasses()
        .that()
        .haveNameNotMatching("rondo\\.server\\.time\\.SystemClock|rondo\\.sim\\.WallClock")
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
