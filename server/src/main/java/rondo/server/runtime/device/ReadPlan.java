package rondo.server.runtime.device;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The reads of a device's scan. One that keeps failing is halved until the points to blame stand
 * alone, and those are tried last and rarely enough to leave the line to the others. For the
 * device's thread.
 */
final class ReadPlan {
  /** Reads that keep failing get at most this share of the time. */
  private static final int FAILING_SHARE = 5;

  static final long MAX_REST_NS = 10_000_000_000L;

  /** One failure may be chance. */
  private static final int KEEPS_FAILING = 2;

  /** One request's worth of channels. */
  static final class Block {
    final Driver.Read read;
    final List<Channel> channels;

    /** Why it, or some of it, was last not read. */
    @Nullable String problem;

    /** The planned block that this is part of, or else itself. */
    private Block whole = this;

    private int failures;
    private long failedAt;

    /** A single point that gets no answer waits twice as long each time. */
    private long waitNs;

    private long dueNs = Long.MIN_VALUE;

    // Of a planned block, while its parts stand in for it
    private long rejoinNs;
    private long rejoinWaitNs;

    private Block(Driver.Read read, List<Channel> channels) {
      this.read = read;
      this.channels = channels;
    }

    boolean works() {
      return failures == 0;
    }

    boolean keepsFailing() {
      return failures >= KEEPS_FAILING;
    }

    private boolean hasTrigger() {
      return channels.stream().anyMatch(channel -> channel.use() == Driver.Use.TRIGGER);
    }
  }

  private final Driver driver;
  private final long scanNs;
  private final List<Block> blocks = new ArrayList<>();
  private final List<Block> divided = new ArrayList<>();
  private long failures;
  private long restedNs = Long.MIN_VALUE;

  ReadPlan(Driver driver, List<Channel> channels, long scanNs) {
    this.driver = driver;
    this.scanNs = scanNs;
    blocks.addAll(plan(channels));
    blocks.sort(Comparator.comparing(block -> !block.hasTrigger()));
  }

  private List<Block> plan(List<Channel> channels) {
    var byPoint = new IdentityHashMap<Driver.Point, Channel>();
    channels.forEach(channel -> byPoint.put(channel.point(), channel));
    return driver.plan(channels.stream().map(Channel::point).toList()).stream()
        .map(read -> new Block(read, read.points().stream().map(byPoint::get).toList()))
        .toList();
  }

  /** In the driver's order, which has neighbours side by side. */
  Stream<Channel> channels() {
    return blocks.stream().flatMap(block -> block.channels.stream());
  }

  /** The blocks of one scan: as planned, but those that failed go last, the latest at the end. */
  Deque<Block> round() {
    var round = new ArrayList<>(blocks);
    round.sort(Comparator.comparingLong(block -> block.works() ? 0 : block.failedAt));
    return new ArrayDeque<>(round);
  }

  boolean isResting(Block block, long nowNs) {
    return block.keepsFailing() && Math.max(restedNs, block.dueNs) > nowNs + scanNs;
  }

  void endRest() {
    restedNs = Long.MIN_VALUE;
    blocks.forEach(block -> block.dueNs = Long.MIN_VALUE);
  }

  boolean hasHealthyBlock() {
    return blocks.stream().anyMatch(Block::works);
  }

  void succeeded(Block block) {
    block.waitNs = 0;
    block.dueNs = Long.MIN_VALUE;
    block.failures = 0;
  }

  /**
   * Gives the parts that take its place, if it is divided.
   *
   * @param refused whether the device said no, which is never chance
   */
  List<Block> failed(Block block, boolean refused, long costNs, long nowNs) {
    if (block.keepsFailing()) {
      restedNs =
          Math.min(
              Math.max(restedNs, nowNs - costNs) + FAILING_SHARE * costNs, nowNs + MAX_REST_NS);
    }
    if (block.keepsFailing() && !refused) {
      block.waitNs =
          Math.min(MAX_REST_NS, Math.max(2 * block.waitNs, (FAILING_SHARE - 1) * costNs));
      block.dueNs = nowNs + block.waitNs;
    }
    block.failures = refused ? KEEPS_FAILING : Math.min(KEEPS_FAILING, block.failures + 1);
    block.failedAt = ++failures;
    return block.keepsFailing() && block.channels.size() > 1 ? divide(block) : List.of();
  }

  private List<Block> divide(Block block) {
    int half = block.channels.size() / 2;
    var parts = new ArrayList<>(plan(block.channels.subList(0, half)));
    parts.addAll(plan(block.channels.subList(half, block.channels.size())));
    for (Block part : parts) {
      part.whole = block.whole;
      part.failures = block.failures;
      part.failedAt = block.failedAt;
      part.problem = block.problem;
    }
    blocks.addAll(blocks.indexOf(block), parts);
    blocks.remove(block);
    if (block.whole.equals(block)) {
      divided.add(block);
    }
    return parts;
  }

  /** A divided block that is worth trying whole, as all its parts are read. */
  Optional<Block> rejoinable(long nowNs) {
    for (Block whole : divided) {
      if (nowNs >= whole.rejoinNs && partsOf(whole).allMatch(Block::works)) {
        whole.rejoinWaitNs = Math.max(MAX_REST_NS, 2 * whole.rejoinWaitNs);
        whole.rejoinNs = nowNs + whole.rejoinWaitNs;
        return Optional.of(whole);
      }
    }
    return Optional.empty();
  }

  void rejoin(Block whole) {
    int first = blocks.indexOf(partsOf(whole).findFirst().orElseThrow());
    blocks.removeAll(partsOf(whole).toList());
    blocks.add(first, whole);
    divided.remove(whole);
    whole.rejoinNs = 0;
    whole.rejoinWaitNs = 0;
  }

  private Stream<Block> partsOf(Block whole) {
    return blocks.stream().filter(block -> block.whole.equals(whole));
  }

  /** The first thing that is wrong. */
  Optional<String> problem() {
    for (Block block : blocks) {
      if (block.problem != null) {
        return Optional.of(block.problem);
      }
    }
    return divided.stream().findFirst().map(whole -> "reading in parts, as " + whole.problem);
  }
}
