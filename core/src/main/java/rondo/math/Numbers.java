package rondo.math;

import java.math.BigDecimal;
import java.math.MathContext;

/** Numbers as text, the same in every locale. */
public final class Numbers {
  private Numbers() {}

  /** Text that parses back to the same value, without a trailing ".0". */
  public static String exact(double value) {
    return Double.isFinite(value) ? plain(BigDecimal.valueOf(value)) : Double.toString(value);
  }

  /** Five significant digits, for people to read. */
  public static String brief(double value) {
    return Double.isFinite(value)
        ? plain(BigDecimal.valueOf(value).round(new MathContext(5)))
        : Double.toString(value);
  }

  private static String plain(BigDecimal value) {
    BigDecimal stripped = value.stripTrailingZeros();
    boolean huge = stripped.precision() - stripped.scale() > 15;
    return huge || stripped.scale() > 0
        ? stripped.toString().replace('E', 'e')
        : stripped.toPlainString();
  }
}
