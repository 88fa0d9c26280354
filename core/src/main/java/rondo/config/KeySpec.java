package rondo.config;

import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A record component together with what its {@link Key} says. */
record KeySpec(RecordComponent component, String name, Key key, boolean optional) {
  private record Plain(@Key int value) {}

  static final Key PLAIN = Plain.class.getRecordComponents()[0].getAnnotation(Key.class);

  private static final ClassValue<List<KeySpec>> CACHE =
      new ClassValue<>() {
        @Override
        protected List<KeySpec> computeValue(Class<?> type) {
          return Arrays.stream(type.getRecordComponents()).map(KeySpec::of).toList();
        }
      };

  static List<KeySpec> allOf(Class<?> recordType) {
    return CACHE.get(recordType);
  }

  private static KeySpec of(RecordComponent component) {
    Key key = Objects.requireNonNullElse(component.getAnnotation(Key.class), PLAIN);
    String snakeCase =
        component
            .getName()
            .replaceFirst("Seconds$", "")
            .replaceAll("([A-Z])", "_$1")
            .toLowerCase(Locale.ROOT);
    return new KeySpec(
        component,
        key.name().isEmpty() ? snakeCase : key.name(),
        key,
        component.getAnnotatedType().isAnnotationPresent(Nullable.class));
  }

  @Nullable Object valueIn(Record record) {
    try {
      var accessor = component.getAccessor();
      accessor.setAccessible(true);
      return accessor.invoke(record);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot read " + component, e);
    }
  }
}
