package rondo.math;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.ejml.simple.SimpleMatrix;
import org.ojalgo.matrix.store.R064Store;
import org.ojalgo.matrix.store.RawStore;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.convex.ConvexSolver;
import rondo.config.Key;
import rondo.config.Records;

/**
 * Minimise x'Px/2 + q'x subject to Gx ≤ h. Each family of these is generated, unless the property
 * {@code problems} names a folder with a file FAMILY.jsonl for each.
 */
public final class MpcProblem {
  private static final String FOLDER = System.getProperty("problems", "");
  private static final String SUFFIX = ".jsonl";

  /** A line of such a file, with its solution x. */
  record Line(
      String name,
      @Key(name = "P") List<List<Double>> p,
      List<Double> q,
      @Key(name = "G") List<List<Double>> g,
      List<Double> h,
      List<Double> x) {
    MpcProblem problem() {
      var qp = new QuadraticProgram(q.size(), h.size());
      Arrays.setAll(qp.hessian, i -> array(p.get(i)));
      Arrays.setAll(qp.gradient, q::get);
      Arrays.setAll(qp.rows, i -> array(g.get(i)));
      Arrays.setAll(qp.rowHigh, h::get);
      return new MpcProblem(qp, array(x));
    }
  }

  final QuadraticProgram qp;
  final double[] solution;

  // The same in ojAlgo's types, so that it is not timed on copying.
  private final R064Store p;
  private final R064Store minusQ;
  private final R064Store g;
  private final R064Store h;

  /** With no solution given, it is ojAlgo's. */
  private MpcProblem(QuadraticProgram qp, double[] solution) {
    this.qp = qp;
    p = R064Store.FACTORY.copy(RawStore.wrap(qp.hessian));
    minusQ = R064Store.FACTORY.column(Arrays.stream(qp.gradient).map(q -> -q).toArray());
    g = R064Store.FACTORY.copy(RawStore.wrap(qp.rows));
    h = R064Store.FACTORY.column(qp.rowHigh);
    this.solution = solution != null ? solution : byOjAlgo(true);
  }

  /** By its active-set method. */
  double[] byOjAlgo(boolean dense) {
    var options = new Optimisation.Options();
    if (dense) {
      options.sparse = false;
    }
    return ConvexSolver.newBuilder()
        .objective(p, minusQ)
        .inequalities(g, h)
        .build(options)
        .solve()
        .toRawCopy1D();
  }

  public static List<String> families() {
    if (FOLDER.isEmpty()) {
      return List.of("16x32", "50x100");
    }
    try (Stream<Path> files = Files.list(folder())) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(SUFFIX))
          .map(name -> name.substring(0, name.length() - SUFFIX.length()))
          .sorted()
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static List<MpcProblem> family(String name) {
    if (FOLDER.isEmpty()) {
      var random = new Random(1);
      int moves = Integer.parseInt(name.substring(0, name.indexOf('x')));
      return Stream.generate(() -> cart(moves, random)).limit(10).toList();
    }
    try (Stream<String> lines = Files.lines(folder().resolve(name + SUFFIX))) {
      return lines.map(line -> Records.read(line, Line.class).problem()).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Path folder() {
    return Path.of(System.getProperty("problems.base", "")).resolve(FOLDER);
  }

  /**
   * The accelerations u that bring a cart home within 2 s from a random place and speed: minimise
   * |position|² + 0.01 |u|², with |speed| ≤ 1 at every sample.
   */
  private static MpcProblem cart(int moves, Random random) {
    double dt = 2.0 / moves;
    double place = random.nextDouble(-1.5, 1.5);
    double speed = random.nextDouble(-1, 1);
    var qp = new QuadraticProgram(moves, 2 * moves);
    var response = new SimpleMatrix(moves, moves);
    var free = new SimpleMatrix(moves, 1);
    for (int j = 0; j < moves; j++) {
      free.set(j, place + (j + 1) * dt * speed);
      for (int k = 0; k <= j; k++) {
        response.set(j, k, (j - k + 0.5) * dt * dt);
        qp.rows[2 * j][k] = dt;
        qp.rows[2 * j + 1][k] = -dt;
      }
      qp.rowHigh[2 * j] = 1 - speed;
      qp.rowHigh[2 * j + 1] = 1 + speed;
    }
    double[][] hessian =
        response.transpose().mult(response).plus(0.01, SimpleMatrix.identity(moves)).toArray2();
    Arrays.setAll(qp.hessian, i -> hessian[i]);
    Arrays.setAll(qp.gradient, response.transpose().mult(free)::get);
    return new MpcProblem(qp, null);
  }

  private static double[] array(List<Double> values) {
    return values.stream().mapToDouble(value -> value).toArray();
  }
}
