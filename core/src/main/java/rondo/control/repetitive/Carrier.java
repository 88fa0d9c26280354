package rondo.control.repetitive;

import org.jspecify.annotations.Nullable;
import rondo.math.Rows;

/** Multiplies by a stage's A in place. It keeps the room for that, which may be megabytes. */
final class Carrier {
  private final double[][] spare;
  private final double[][] columnsOfA;
  private final double[] column;
  private final double[] product;
  private @Nullable Stage transposed;

  /** For blocks of any width; those as wide as {@code fullWidth} are taken by rows. */
  Carrier(int states, int fullWidth) {
    spare = new double[states][fullWidth];
    columnsOfA = new double[states][states];
    column = new double[states];
    product = new double[states];
  }

  /** X ← A X, for the block X of rows that starts at {@code first}. */
  void carry(Stage stage, double[][] rows, int first) {
    int width = rows[first].length;
    if (width == spare[0].length) {
      Rows.multiply(stage.a, rows, first, spare);
      return;
    }
    // Short rows are slow, so each column is found as a sum of A's columns.
    if (stage != transposed) {
      Rows.transpose(stage.a, columnsOfA);
      transposed = stage;
    }
    for (int k = 0; k < width; k++) {
      for (int i = 0; i < column.length; i++) {
        column[i] = rows[first + i][k];
      }
      Rows.combine(product, column, columnsOfA, 0);
      for (int i = 0; i < column.length; i++) {
        rows[first + i][k] = product[i];
      }
    }
  }
}
