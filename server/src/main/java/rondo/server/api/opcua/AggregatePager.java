package rondo.server.api.opcua;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadProcessedDetails;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.services.history.History;
import rondo.server.services.history.Span;
import rondo.server.services.history.Summary;

/** Reads the average, minimum or maximum of the good values in each interval (Part 13). */
final class AggregatePager implements Pager {
  static final Map<NodeId, ToDoubleFunction<Summary>> AGGREGATES =
      Map.of(
          NodeIds.AggregateFunction_Average, Summary::mean,
          NodeIds.AggregateFunction_Minimum, Summary::min,
          NodeIds.AggregateFunction_Maximum, Summary::max);

  /** The status bits of a value that the historian calculated (Part 11, 6.3.1). */
  private static final long CALCULATED = 0x401;

  private final History history;
  private final String path;
  private final Domain domain;
  private final ToDoubleFunction<Summary> aggregate;
  private final long intervalMillis;
  private long nextMillis;

  AggregatePager(History history, TagSpec tag, ReadProcessedDetails details, NodeId function)
      throws UaException {
    this.history = history;
    path = tag.path();
    domain = Domain.of(details.getStartTime(), details.getEndTime(), 0);
    nextMillis = domain.startMillis();
    double interval = details.getProcessingInterval();
    if (details.getStartTime().equals(details.getEndTime())
        || millisLeft() <= 0
        || !(interval == 0 || interval >= 1)) {
      throw new UaException(StatusCodes.Bad_InvalidArgument);
    }
    ToDoubleFunction<Summary> known = AGGREGATES.get(function);
    if (known == null) {
      throw new UaException(StatusCodes.Bad_AggregateNotSupported);
    }
    if (!tag.type().isScalar()) {
      throw new UaException(StatusCodes.Bad_AggregateInvalidInputs);
    }
    aggregate = known;
    intervalMillis = interval == 0 ? millisLeft() : Math.min(Math.round(interval), millisLeft());
  }

  private long millisLeft() {
    return (domain.endMillis() - nextMillis) * domain.step();
  }

  @Override
  public Page next(int maxBytes, TimestampsToReturn times) throws IOException {
    long intervals = Math.min(maxBytes / VALUE_BYTES, millisLeft() / intervalMillis + 1);
    long lastMillis =
        nextMillis + domain.step() * (Math.min(millisLeft(), intervals * intervalMillis) - 1);
    var span =
        new Span(
            Math.min(nextMillis, lastMillis),
            Math.max(nextMillis, lastMillis),
            domain.span().newestFirst());
    var page = new ArrayList<DataValue>();
    for (Summary summary : history.summarise(path, span, intervalMillis)) {
      long status =
          summary.good() == 0
              ? StatusCodes.Bad_NoData
              : CALCULATED | (summary.others() == 0 ? 0 : StatusCodes.Uncertain_DataSubNormal);
      page.add(Values.dataValue(aggregate.applyAsDouble(summary), status, nextMillis));
      nextMillis += domain.step() * intervalMillis;
    }
    return Page.of(page, times, millisLeft() > 0);
  }
}
