package rondo.server.api.opcua;

import static rondo.server.api.opcua.Requests.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.encoding.EncodingContext;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExtensionObject;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.structured.EventFilter;
import org.eclipse.milo.opcua.stack.core.types.structured.EventFilterResult;
import org.eclipse.milo.opcua.stack.core.types.structured.SimpleAttributeOperand;
import org.eclipse.milo.opcua.stack.core.util.Lists;
import org.jspecify.annotations.Nullable;

/** A client's event filter, checked once and then applied to each event (Part 4, 7.22.3). */
final class Selection {
  private static final Variant TOO_LARGE =
      new Variant(new StatusCode(StatusCodes.Bad_EncodingLimitsExceeded));

  private final EncodingContext encoding;
  private final List<EventTypes.Operand> clauses = new ArrayList<>();
  private final List<StatusCode> statuses = new ArrayList<>();
  private final WhereClause where;

  Selection(OpcUaServer server, EventTypes types, EventFilter filter) throws UaException {
    encoding = server.getStaticEncodingContext();
    List<SimpleAttributeOperand> select = Lists.ofNullable(filter.getSelectClauses());
    require(select.size() <= ServerLimits.FILTER_OPERANDS, StatusCodes.Bad_TooManyOperations);
    for (SimpleAttributeOperand clause : select) {
      try {
        clauses.add(types.operand(clause));
        statuses.add(StatusCode.GOOD);
      } catch (UaException e) {
        clauses.add((event, fields) -> null);
        statuses.add(e.getStatusCode());
      }
    }
    where = new WhereClause(server, types, filter.getWhereClause());
  }

  /** A faulty select clause only leaves its own field empty. */
  boolean canWork() {
    return statuses.contains(StatusCode.GOOD) && where.isValid();
  }

  ExtensionObject result() {
    return ExtensionObject.encode(
        encoding, new EventFilterResult(statuses.toArray(StatusCode[]::new), null, where.result()));
  }

  boolean passes(UaEvent event, Supplier<Map<String, Object>> fields) {
    return where.passes(event, fields);
  }

  /**
   * The fields that were asked for, or null if they must wait for another response. Where no
   * response could hold them, a status stands in for the largest.
   */
  Variant @Nullable [] select(UaEvent event, Room room, int overheadBytes) {
    Map<String, Object> fields = event.fields().get();
    var selected = new Variant[clauses.size()];
    var sizes = new int[selected.length];
    Arrays.setAll(selected, i -> new Variant(clauses.get(i).of(event, () -> fields)));
    Arrays.setAll(sizes, i -> selected[i].isNull() ? 1 : Sizes.of(encoding, selected[i]));
    while (room.isTooSmallFor(overheadBytes + IntStream.of(sizes).sum())) {
      int largest =
          IntStream.range(0, sizes.length).reduce(0, (a, b) -> sizes[b] > sizes[a] ? b : a);
      if (sizes[largest] <= Sizes.NUMBER_BYTES) {
        break;
      }
      selected[largest] = TOO_LARGE;
      sizes[largest] = Sizes.of(encoding, TOO_LARGE);
    }
    return room.take(overheadBytes + IntStream.of(sizes).sum()) ? selected : null;
  }
}
