package rondo.server.api.opcua;

import static java.util.Objects.requireNonNull;
import static rondo.server.api.opcua.Requests.require;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import org.eclipse.milo.opcua.stack.core.util.FutureUtils;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.tag.Tag;

/** Makes one command of the writes of a request, and gives each write its own status. */
final class Writes {
  private final Commands commands;
  private final NodeTree tree;
  private final Caller caller;
  private Map<Tag, Double> values = new LinkedHashMap<>();
  private CompletableFuture<Map<Tag, Outcome>> outcomes = new CompletableFuture<>();

  Writes(Commands commands, NodeTree tree, Caller caller) {
    this.commands = commands;
    this.tree = tree;
    this.caller = caller;
  }

  /** Waits for the answers. */
  List<StatusCode> send(List<WriteValue> writes) {
    List<CompletableFuture<StatusCode>> statuses = writes.stream().map(this::add).toList();
    flush();
    return statuses.stream().map(CompletableFuture::join).toList();
  }

  private CompletableFuture<StatusCode> add(WriteValue write) {
    try {
      Tag tag = tree.tag(write.getNodeId());
      if (tag == null || !AttributeId.Value.isEqual(write.getAttributeId())) {
        require(tree.containsNode(write.getNodeId()), StatusCodes.Bad_NodeIdUnknown);
        require(AttributeId.isValid(write.getAttributeId()), StatusCodes.Bad_AttributeIdInvalid);
        throw new UaException(StatusCodes.Bad_NotWritable);
      }
      require(!Values.hasText(write.getIndexRange()), StatusCodes.Bad_IndexRangeNoData);
      double value = Values.written(write.getValue(), tag.spec().type());
      if (values.containsKey(tag)) {
        flush(); // a second value of one tag can only follow the first
      }
      values.put(tag, value);
      return outcomes.thenApply(all -> Values.status(requireNonNull(all.get(tag))));
    } catch (UaException e) {
      String target = write.getNodeId().getIdentifier().toString();
      return commands
          .refuse(caller, "write", target, Values.name(e.getStatusCode()))
          .thenApply(audited -> e.getStatusCode());
    }
  }

  private void flush() {
    if (!values.isEmpty()) {
      var unused = FutureUtils.complete(outcomes).with(commands.writeEach(caller, values));
      if (values.keySet().stream().anyMatch(tag -> tag.source() != null)) {
        outcomes.join(); // or the next command could overtake a value on its way to a device
      }
      values = new LinkedHashMap<>();
      outcomes = new CompletableFuture<>();
    }
  }
}
