package rondo.server.faults.examples;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import rondo.server.testing.FakePlc;

/** The test device, by tag name: what it really holds, and what was really written to it. */
final class Rig {
  final FakePlc device;
  private final Subject subject;
  private final List<String> byPlace;

  Rig(FakePlc device, Subject subject) {
    this.device = device;
    this.subject = subject;
    byPlace = List.copyOf(subject.places.keySet());
    device.behaviour = FakePlc.Behaviour.NORMAL;
    device.requests.clear();
    device.writes.clear();
    byPlace.forEach(tag -> put(tag, subject.recording.get(0).getOrDefault(tag, 0.0)));
  }

  void put(String tag, double value) {
    if (subject.booleans.contains(tag)) {
      table(tag).putShort(offset(tag), (short) value);
    } else {
      table(tag).putFloat(offset(tag), (float) value);
    }
  }

  double get(String tag) {
    return subject.booleans.contains(tag)
        ? table(tag).getShort(offset(tag))
        : table(tag).getFloat(offset(tag));
  }

  private ByteBuffer table(String tag) {
    return subject.holding.contains(tag) ? device.holding : device.inputs;
  }

  private int offset(String tag) {
    return 4 * requireNonNull(subject.places.get(tag));
  }

  /** The tags for which a write has arrived since the last call, whether or not it was refused. */
  List<String> takeWritten() {
    var written = new ArrayList<String>();
    for (String request : List.copyOf(device.requests)) {
      String[] parts = request.split("[:+]", -1);
      if (parts[0].equals("6") || parts[0].equals("16")) {
        int start = Integer.parseInt(parts[1]);
        written.addAll(byPlace.subList(start / 2, (start + Integer.parseInt(parts[2]) + 1) / 2));
      }
    }
    device.requests.clear();
    return written;
  }
}
