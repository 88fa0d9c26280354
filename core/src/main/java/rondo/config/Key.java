package rondo.config;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Describes the configuration key behind a record component. Without it, the key is the component's
 * name in snake case, and is required unless the component is {@code @Nullable}.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Key {
  /** The key, if it is not the component's name in snake case, less any ending "Seconds". */
  String name() default "";

  /** The value if the key is left out, as YAML. */
  String byDefault() default "";

  /** The unit. A number in "s" may also be written as a duration, such as {@code 2min}. */
  String unit() default "";

  /** The least value allowed; for a list or map, of every item. */
  double min() default Double.NEGATIVE_INFINITY;

  /** A bound that the value must exceed. */
  double above() default Double.NEGATIVE_INFINITY;

  /** The greatest value allowed. */
  double max() default Double.POSITIVE_INFINITY;

  /** Whether an engineer may change it while the loop runs. */
  boolean online() default false;
}
