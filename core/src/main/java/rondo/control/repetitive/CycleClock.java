package rondo.control.repetitive;

import static rondo.control.SampleCounter.UNKNOWN;

import rondo.control.SampleCounter;
import rondo.model.CyclicModel;

/** Finds the place in the cycle from the plant's count and time, never from a count of calls. */
final class CycleClock {
  /** After a longer gap, what was learned is too old to build on. */
  private static final int MAX_GAP_CYCLES = 3;

  /** Of a slot: a time carried as a float may read just under the slot that it has reached. */
  private static final double SLACK = 1e-4;

  /** Of a slot: how late a live reading may be and still stand for the end of the slot before. */
  private static final double PROMPT = 0.2;

  private final CyclicModel.Timing timing;
  private final SampleCounter cycles = new SampleCounter(MAX_GAP_CYCLES);
  private int slot;
  private boolean prompt;
  private boolean knowsElapsed;

  CycleClock(CyclicModel.Timing timing) {
    this.timing = timing;
  }

  /** How many slots have ended since the last call, or UNKNOWN. */
  int advance(double count, double cycleSeconds, double elapsedSeconds) {
    int slots = timing.slots();
    int before = slot;
    double position = cycleSeconds / timing.slotSeconds();
    slot = (int) Math.max(0, Math.min(slots - 1, Math.floor(position + SLACK)));
    prompt = position - slot < PROMPT;

    int gap = cycles.advance(count);
    int byCount = gap == UNKNOWN ? UNKNOWN : Math.max(UNKNOWN, gap * slots + slot - before);
    double elapsed = elapsedSeconds / timing.slotSeconds();
    boolean timed = knowsElapsed;
    knowsElapsed = true;
    if (!timed || (byCount != UNKNOWN && byCount < elapsed + 1)) {
      return byCount;
    }
    // The count has jumped. If the time in the cycle ran on as it should, only the count is wrong.
    double byTime = slot - before + slots * Math.rint((elapsed - (slot - before)) / slots);
    boolean ranOn = Math.abs(byTime - elapsed) < 1 && byTime <= MAX_GAP_CYCLES * slots;
    return ranOn ? (int) byTime : byCount;
  }

  /** The running slot, from 0 at the start of the cycle. */
  int slot() {
    return slot;
  }

  int stage() {
    return slot / timing.slotsPerStage();
  }

  boolean startsStage() {
    return slot % timing.slotsPerStage() == 0;
  }

  /** Whether this sample came soon enough after the start of its slot. */
  boolean isPrompt() {
    return prompt;
  }

  double count() {
    return cycles.last();
  }

  /** Goes on from a place, with no knowledge of how long ago that was. NaN forgets the count. */
  void reset(double count, int lastSlot) {
    cycles.reset(count);
    slot = lastSlot;
    knowsElapsed = false;
  }
}
