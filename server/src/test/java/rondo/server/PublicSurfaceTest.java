package rondo.server;

import static com.tngtech.archunit.core.domain.JavaModifier.FINAL;
import static com.tngtech.archunit.core.domain.JavaModifier.PUBLIC;
import static com.tngtech.archunit.core.domain.JavaModifier.STATIC;
import static com.tngtech.archunit.core.domain.JavaModifier.SYNTHETIC;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaConstructor;
import com.tngtech.archunit.core.domain.JavaField;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaMethod;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import rondo.control.Algorithm;
import rondo.model.ModelFormat;
import rondo.model.ProcessType;
import rondo.server.runtime.device.DriverType;

/**
 * Holds the code to the Java interface that docs/develop/plugins.md lists, and keeps all else
 * hidden.
 */
class PublicSurfaceTest {
  /** The server's tests count as users, since their fixtures serve several packages. */
  private static final JavaClasses ALL = ArchitectureTest.WITH_TESTS;

  private static final Pattern ROW = Pattern.compile("(?m)^\\| `(rondo[.\\w]+)` \\|(.*)$");
  private static final Pattern TYPE = Pattern.compile("`([A-Z]\\w+)`");
  private static final Set<String> KEPT = kept();

  private static Set<String> kept() {
    try {
      return ROW.matcher(Files.readString(Path.of("../docs/develop/plugins.md")))
          .results()
          .flatMap(
              row ->
                  TYPE.matcher(row.group(2))
                      .results()
                      .map(type -> row.group(1) + "." + type.group(1)))
          .collect(toSet());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void theKeptInterfaceExistsAndShowsNoOtherTypeOfOurs() {
    assertThat(KEPT).isNotEmpty().allMatch(name -> isVisible(ALL.get(name)));
    assertThat(
            ALL.stream()
                .filter(type -> isKept(type) && isVisible(type))
                .flatMap(PublicSurfaceTest::publicMembers)
                .filter(
                    member ->
                        signature(member)
                            .anyMatch(
                                type -> type.getPackageName().startsWith("rondo") && !isKept(type)))
                .map(JavaMember::getFullName))
        .isEmpty();
  }

  @Test
  void whateverElseIsPublicIsNeededByAnotherPackage() {
    Set<Object> needed = neededByOtherPackages();
    var needless = new TreeSet<String>();
    for (JavaClass type : ALL) {
      if (isVisible(type)
          && !isKept(type)
          && !ArchitectureTest.isTest(type)
          && !isEntryPoint(type)) {
        if (!needed.contains(type)
            && !type.getEnclosingClass().map(JavaClass::isInterface).orElse(false)) {
          needless.add(type.getName());
        }
        publicMembers(type)
            .filter(member -> !needed.contains(member) && !mustBePublic(member))
            .forEach(member -> needless.add(member.getFullName()));
      }
    }
    assertThat(needless).as("make these package-private, or remove them").isEmpty();
  }

  private static Set<Object> neededByOtherPackages() {
    var needed = new HashSet<Object>();
    for (JavaClass user : ALL) {
      Predicate<JavaClass> foreign = type -> !type.getPackageName().equals(user.getPackageName());
      user.getDirectDependenciesFromSelf().stream()
          .map(dependency -> dependency.getTargetClass().getBaseComponentType())
          .filter(foreign)
          .forEach(needed::add);
      user.getAccessesFromSelf().stream()
          .flatMap(access -> access.getTarget().resolveMember().stream())
          .filter(member -> foreign.test(member.getOwner()))
          .forEach(needed::add);
    }
    // What a needed type shows of other types is needed too.
    for (int before = 0; before < needed.size(); ) {
      before = needed.size();
      for (JavaClass type : ALL) {
        if (needed.contains(type)) {
          type.getEnclosingClass().ifPresent(needed::add);
          publicMembers(type).flatMap(PublicSurfaceTest::signature).forEach(needed::add);
        }
      }
    }
    return needed;
  }

  private static Stream<JavaMember> publicMembers(JavaClass type) {
    return type.getMembers().stream()
        .filter(
            member ->
                member.getModifiers().contains(PUBLIC)
                    && !member.getModifiers().contains(SYNTHETIC));
  }

  private static Stream<JavaClass> signature(JavaMember member) {
    return member.getAllInvolvedRawTypes().stream();
  }

  /** Java leaves no choice, or leaves no trace of a use: it copies a constant's value. */
  private static boolean mustBePublic(JavaMember member) {
    JavaClass owner = member.getOwner();
    if (member instanceof JavaField field) {
      return owner.isInterface()
          || (field.getRawType().equals(owner) && owner.isEnum())
          || (field.getModifiers().containsAll(Set.of(STATIC, FINAL))
              && (field.getRawType().isPrimitive()
                  || field.getRawType().isEquivalentTo(String.class)));
    }
    if (member instanceof JavaConstructor constructor) {
      return constructor.getParameters().isEmpty()
          || (owner.isRecord()
              && constructor.getParameters().size()
                  == owner.reflect().getRecordComponents().length);
    }
    JavaMethod method = (JavaMethod) member;
    return owner.isInterface()
        || (owner.isEnum() && method.getName().matches("values|valueOf"))
        || (owner.isRecord()
            && method.getParameters().isEmpty()
            && owner.tryGetField(method.getName()).isPresent())
        || owner.getAllClassesSelfIsAssignableTo().stream()
            .filter(parent -> !parent.equals(owner))
            .flatMap(parent -> parent.getMethods().stream())
            .anyMatch(
                other ->
                    other.getName().equals(method.getName())
                        && other.getParameters().size() == method.getParameters().size());
  }

  private static boolean isVisible(JavaClass type) {
    return type.getModifiers().contains(PUBLIC)
        && type.getEnclosingClass().map(PublicSurfaceTest::isVisible).orElse(true);
  }

  private static boolean isKept(JavaClass type) {
    return KEPT.contains(type.getName().replaceFirst("\\$.*", ""));
  }

  /** A program, or a provider for {@link ServiceLoader}. */
  private static boolean isEntryPoint(JavaClass type) {
    return type.tryGetMethod("main", String[].class).isPresent()
        || type.isAssignableTo(Algorithm.class)
        || type.isAssignableTo(ProcessType.class)
        || type.isAssignableTo(ModelFormat.class)
        || type.isAssignableTo(DriverType.class);
  }
}
