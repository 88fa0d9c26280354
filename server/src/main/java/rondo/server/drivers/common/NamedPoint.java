package rondo.server.drivers.common;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.server.runtime.device.Driver;
import rondo.wire.Coding;
import rondo.wire.DataType;
import rondo.wire.Scaling;

/** A point that is found by its name, and whose type only the device knows. */
public abstract class NamedPoint implements Driver.Point {
  private final Coding assumed;
  private volatile @Nullable Coding own; // loops ask for the resolution

  /** {@code type} says whether the tag is a bool, and what to assume until the device is asked. */
  protected NamedPoint(DataType type, double scale, double offset) {
    assumed = new Coding(type, new Scaling(scale, offset));
    assumed.scaling().requireFits(type);
  }

  public final @Nullable DataType ownType() {
    Coding known = own;
    return known == null ? null : known.type();
  }

  /** Null forgets it. */
  public final void learn(@Nullable DataType type) {
    if (type != ownType()) {
      own = type == null ? null : new Coding(type, assumed.scaling());
    }
  }

  public final Driver.Reading reading(double raw, long ageNs) {
    double value = assumed.scaling().toValue(raw);
    boolean isTrue = isBoolean() && value != 0 && Double.isFinite(value);
    return new Driver.Reading(isTrue ? 1 : value, ageNs, null);
  }

  /** The number to write, in the device's own type. */
  public final double raw(double value) throws Driver.Refused {
    Coding coding = own;
    if (coding == null) {
      throw new Driver.Refused(this + " is not known to hold a number or Boolean");
    }
    double raw = coding.toRaw(value);
    if (!coding.type().rawRange().contains(raw)) {
      throw new Driver.Refused(
          "%s does not fit %s, whose type is %s"
              .formatted(Numbers.exact(value), this, coding.type()));
    }
    return raw;
  }

  @Override
  public final Coding coding() {
    return Objects.requireNonNullElse(own, assumed);
  }

  @Override
  public final boolean isBoolean() {
    return assumed.type() == DataType.BOOL;
  }

  @Override
  public final Range range() {
    return assumed.range();
  }

  /** Its address, for messages. */
  @Override
  public abstract String toString();
}
