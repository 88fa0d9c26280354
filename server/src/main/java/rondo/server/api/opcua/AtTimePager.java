package rondo.server.api.opcua;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadAtTimeDetails;
import org.eclipse.milo.opcua.stack.core.util.Lists;

/** Reads a tag's value at each of some times (Part 11, 6.5.5). */
final class AtTimePager implements Pager {
  private final Recording recording;
  private final boolean simple;
  private final long[] ticks;
  private int sent;

  AtTimePager(Recording recording, ReadAtTimeDetails details) {
    this.recording = recording;
    simple = details.getUseSimpleBounds();
    ticks =
        Lists.ofNullable(details.getReqTimes()).stream().mapToLong(DateTime::getUtcTime).toArray();
  }

  @Override
  public Page next(Room room, TimestampsToReturn times) throws IOException {
    long[] millis =
        Arrays.stream(ticks, sent, ticks.length)
            .limit(room.count(Sizes.NUMBER_BYTES))
            .map(Domain::down)
            .toArray();
    var page = new ArrayList<DataValue>();
    for (Recording.Bound bound : recording.at(millis, simple)) {
      var asked = new DateTime(ticks[sent]);
      var value = new DataValue(bound.value().value(), bound.value().statusCode(), asked, asked);
      if (!Pager.add(page, room, value, bound.detailBytes())) {
        break;
      }
      sent++;
    }
    return Page.of(page, times, sent < ticks.length);
  }
}
