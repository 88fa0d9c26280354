package rondo.control.ilc;

import org.jspecify.annotations.Nullable;
import rondo.control.Declaration;
import rondo.control.Port;
import rondo.control.Scan;
import rondo.math.Range;

/** How the demand u reaches the plant. */
interface Drive {
  /** Sets the outputs, and gives the demand as limited by them. */
  double apply(Scan scan, double demand);

  /** The demand that has been in force since the last sample, from the outputs as read back. */
  double applied(Scan scan);

  private static double setLimited(Scan scan, Port output, double value) {
    double limited = Math.max(scan.lowest(output), Math.min(scan.highest(output), value));
    scan.set(output, limited);
    return limited;
  }

  /** The demand is the output. */
  record Direct(Port output) implements Drive {
    @Override
    public double apply(Scan scan, double demand) {
      return setLimited(scan, output, demand);
    }

    @Override
    public double applied(Scan scan) {
      return scan.value(output);
    }
  }

  /** Two valves, each shut at the low end of its range. The output only shows their demand. */
  final class Split implements Drive {
    private final SplitRange split;
    private final Port output;
    private final Port raise;
    private final Port lower;
    private final @Nullable Port medium;
    private double up = Double.NaN;
    private double down = Double.NaN;

    Split(SplitRange split, Port output, Declaration declaration) {
      this.split = split;
      this.output = output;
      raise = declaration.port("raise", "", Port.Role.OUTPUT);
      lower = declaration.port("lower", "", Port.Role.OUTPUT);
      medium = split.needsMedium() ? declaration.port("medium", "", Port.Role.MEASUREMENT) : null;
    }

    @Override
    public double apply(Scan scan, double demand) {
      findAuthority(scan);
      double u = scan.range(output).clamp(demand);
      // A valve that is rate-limited must have shut before the other opens.
      double raised = open(scan, raise, canShut(scan, lower) ? u / up : 0);
      double lowered = open(scan, lower, canShut(scan, raise) ? -u / down : 0);
      double met = raised * up - lowered * down;
      scan.set(output, met);
      return met;
    }

    @Override
    public double applied(Scan scan) {
      if (Double.isNaN(up)) {
        findAuthority(scan);
      }
      return opening(scan, raise, scan.value(raise)) * up
          - opening(scan, lower, scan.value(lower)) * down;
    }

    private void findAuthority(Scan scan) {
      double level = medium == null ? 0 : scan.value(medium);
      up = split.up(level);
      down = split.down(level);
    }

    private static boolean canShut(Scan scan, Port valve) {
      return scan.lowest(valve) <= travel(scan, valve).low();
    }

    private static double open(Scan scan, Port valve, double opening) {
      Range travel = travel(scan, valve);
      double position = travel.clamp(travel.low() + opening * travel.span());
      return opening(scan, valve, setLimited(scan, valve, position));
    }

    private static double opening(Scan scan, Port valve, double position) {
      Range travel = travel(scan, valve);
      return (position - travel.low()) / travel.span();
    }

    private static Range travel(Scan scan, Port valve) {
      return scan.range(valve).isFinite() ? scan.range(valve) : new Range(0, 1);
    }
  }
}
