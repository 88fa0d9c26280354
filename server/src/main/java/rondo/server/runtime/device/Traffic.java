package rondo.server.runtime.device;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.device.ReadPlan.Block;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.TagTable;

/**
 * A device's requests, of which one that fails keeps no other from being made. Used under its
 * device's lock.
 */
final class Traffic {
  final Contact contact;
  final WriteQueue writeQueue;

  private final String name;
  private final Driver driver;
  private final long scanNs;
  private final TagTable table;
  private final Clock clock;
  private List<Channel> planned = List.of();
  private List<Channel> writeOnly = List.of();
  private ReadPlan reads;
  private boolean everConnected;
  private @Nullable Exception lostBy;

  Traffic(String name, Driver driver, long scanNs, TagTable table, Clock clock) {
    this.name = name;
    this.driver = driver;
    this.scanNs = scanNs;
    this.table = table;
    this.clock = clock;
    contact = new Contact(name, driver, table);
    reads = new ReadPlan(driver, List.of(), scanNs);
    writeQueue = new WriteQueue(name, driver, clock, contact::countError);
  }

  /** Takes up these channels in place of those before. */
  void serve(List<Channel> channels) {
    planned = channels;
    plan();
  }

  void scan() {
    if (connect()) {
      readAll();
    }
    if (contact.isReachable()) {
      writeQueue.retry();
    }
    if (contact.answers()) {
      writeOnly.forEach(channel -> channel.keepLastWrite(clock.nowNs()));
      contact.show(reads.problem().orElseGet(() -> "connected to " + driver.endpoint()));
    }
  }

  private void plan() {
    writeOnly = planned.stream().filter(Channel::isWriteOnly).toList();
    var uses = new IdentityHashMap<Driver.Point, Driver.Use>();
    planned.forEach(channel -> uses.put(channel.point(), channel.use()));
    driver.serve(uses);
    reads =
        new ReadPlan(driver, planned.stream().filter(one -> !one.isWriteOnly()).toList(), scanNs);
    writeQueue.serve(
        Stream.concat(reads.channels(), writeOnly.stream())
            .filter(channel -> channel.point().readOnly().isEmpty())
            .toList());
  }

  private boolean connect() {
    try {
      contact.open();
    } catch (IOException | RuntimeException e) {
      fail(e, false, true);
      return false;
    }
    if (!everConnected) {
      everConnected = true;
      plan(); // only now does the driver know how much fits in a request
    }
    return true;
  }

  private void readAll() {
    Deque<Block> round = reads.round();
    if (round.isEmpty()) {
      ping();
    }
    var done = new ArrayList<Block>();
    boolean lost = false;
    while (!round.isEmpty() && !lost) {
      Block block = round.remove();
      if (!(contact.answers() && reads.isResting(block, clock.nowNs()))) {
        lost = !connect() || !attempt(block, round);
        if (block.works()) {
          done.add(block);
        } else if (!contact.isOpen()) {
          resume(round, done);
        }
        flush(); // a write does not wait for the end of a long scan
      }
    }
    if (!lost) {
      reads.rejoinable(clock.nowNs()).ifPresent(this::tryWhole);
    }
  }

  /**
   * After a read that cost a timeout. Others that have failed wait for the next scan, and what was
   * read before it is read again: that keeps it fresh, and shows whether the device is there.
   */
  private static void resume(Deque<Block> round, List<Block> done) {
    round.removeIf(block -> !block.works());
    if (done.isEmpty() && !round.isEmpty()) {
      done.add(round.removeLast()); // the furthest from it is the least likely to fail alike
    }
    while (!done.isEmpty()) {
      round.addFirst(done.remove(done.size() - 1));
    }
  }

  private void ping() {
    try {
      driver.ping();
      contact.answered();
    } catch (IOException | RuntimeException e) {
      fail(e, false, true);
    }
  }

  /** False if the device is lost. The parts of a block that it refuses join the round. */
  private boolean attempt(Block block, Deque<Block> round) {
    long askedNs = clock.nowNs();
    try {
      read(block, askedNs);
      return true;
    } catch (Driver.Refused e) {
      contact.answered();
      contact.countError();
      block.problem = e.getMessage();
      List<Block> parts = reads.failed(block, true, clock.nowNs() - askedNs, clock.nowNs());
      round.addAll(parts);
      if (parts.isEmpty()) {
        spoil(block.channels, Quality.DEVICE_ERROR, block.problem);
      }
      return true;
    } catch (IOException | RuntimeException e) {
      boolean expected = block.keepsFailing();
      long costNs = Math.max(clock.nowNs() - askedNs, driver.retryAfter().toNanos());
      block.problem =
          "the read of " + block.channels.get(0).tag().name() + " failed (" + describe(e) + ")";
      var unused = reads.failed(block, false, costNs, clock.nowNs());
      if (fail(e, expected, !reads.hasHealthyBlock())) {
        return false;
      }
      // A first failure may be the start of an outage, which has one alarm for all its tags.
      spoil(
          block.channels,
          block.keepsFailing() ? Quality.DEVICE_ERROR : Quality.NO_CONNECTION,
          block.problem);
      return true;
    }
  }

  /** Its parts have been read, so a failure spoils nothing. */
  private void tryWhole(Block whole) {
    try {
      contact.open();
      read(whole, clock.nowNs());
      reads.rejoin(whole);
    } catch (Driver.Refused e) {
      whole.problem = e.getMessage();
    } catch (IOException | RuntimeException e) {
      fail(e, true, false);
    }
  }

  private void read(Block block, long askedNs) throws IOException, Driver.Refused {
    List<Driver.Reading> readings = block.read.fetch().get();
    contact.answered();
    reads.succeeded(block);
    block.problem = null;
    synchronized (table.lock) {
      for (int i = 0; i < readings.size(); i++) {
        Driver.Reading reading = readings.get(i);
        if (reading.problem() == null) {
          block.channels.get(i).accept(reading.value(), askedNs - reading.ageNs());
        } else {
          block.problem = reading.problem();
          spoil(block.channels.subList(i, i + 1), Quality.DEVICE_ERROR, block.problem);
        }
      }
    }
    if (block.problem != null) {
      contact.countError();
    }
  }

  /**
   * Sends the waiting writes, or fails them if the device is away. A fail-safe value is tried on
   * any device that can be reached, even if none of its reads works.
   */
  void flush() {
    while (writeQueue.isAnnounced()) {
      try {
        boolean worthTrying = contact.answers() || (contact.isReachable() && writeQueue.insists());
        if (worthTrying && writeQueue.hasValue()) {
          contact.open();
        }
        writeQueue.deliver(worthTrying);
        return;
      } catch (IOException | RuntimeException e) {
        // The scans say why a device is lost. Another reason in between would flood the log.
        fail(contact.answers() || lostBy == null ? e : lostBy, false, !contact.answers());
      }
    }
  }

  /** True if the device is now lost. */
  private boolean fail(Exception cause, boolean expected, boolean allElseFails) {
    boolean lost = contact.failed(expected, allElseFails);
    if (lost) {
      lostBy = cause;
      String why = "no connection to " + driver.endpoint() + " (" + describe(cause) + ")";
      spoil(planned, Quality.NO_CONNECTION, why);
      contact.show(why);
      reads.endRest(); // a lost device rests as a whole
    }
    return lost;
  }

  /** A driver may also fail in a way that it did not foresee. */
  private static String describe(Exception cause) {
    return cause instanceof IOException ? String.valueOf(cause.getMessage()) : cause.toString();
  }

  private void spoil(List<Channel> channels, Quality quality, @Nullable String why) {
    String problem = "is bad: device " + name + ": " + why;
    synchronized (table.lock) {
      channels.forEach(channel -> channel.tag().setBad(quality, problem));
    }
  }
}
