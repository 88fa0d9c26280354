package rondo.server.api.opcua;

import static java.util.Objects.requireNonNull;
import static rondo.server.api.opcua.Requests.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.events.OperatorContext;
import org.eclipse.milo.opcua.sdk.server.events.operators.And;
import org.eclipse.milo.opcua.sdk.server.events.operators.Between;
import org.eclipse.milo.opcua.sdk.server.events.operators.BitwiseAnd;
import org.eclipse.milo.opcua.sdk.server.events.operators.BitwiseOr;
import org.eclipse.milo.opcua.sdk.server.events.operators.Cast;
import org.eclipse.milo.opcua.sdk.server.events.operators.Equals;
import org.eclipse.milo.opcua.sdk.server.events.operators.GreaterThan;
import org.eclipse.milo.opcua.sdk.server.events.operators.GreaterThanOrEqual;
import org.eclipse.milo.opcua.sdk.server.events.operators.InList;
import org.eclipse.milo.opcua.sdk.server.events.operators.IsNull;
import org.eclipse.milo.opcua.sdk.server.events.operators.LessThan;
import org.eclipse.milo.opcua.sdk.server.events.operators.LessThanOrEqual;
import org.eclipse.milo.opcua.sdk.server.events.operators.Like;
import org.eclipse.milo.opcua.sdk.server.events.operators.Not;
import org.eclipse.milo.opcua.sdk.server.events.operators.OfType;
import org.eclipse.milo.opcua.sdk.server.events.operators.Operator;
import org.eclipse.milo.opcua.sdk.server.events.operators.Operators;
import org.eclipse.milo.opcua.sdk.server.events.operators.Or;
import org.eclipse.milo.opcua.sdk.server.model.objects.BaseEventTypeNode;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExpandedNodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExtensionObject;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.enumerated.FilterOperator;
import org.eclipse.milo.opcua.stack.core.types.structured.ContentFilter;
import org.eclipse.milo.opcua.stack.core.types.structured.ContentFilterElement;
import org.eclipse.milo.opcua.stack.core.types.structured.ContentFilterElementResult;
import org.eclipse.milo.opcua.stack.core.types.structured.ContentFilterResult;
import org.eclipse.milo.opcua.stack.core.types.structured.ElementOperand;
import org.eclipse.milo.opcua.stack.core.types.structured.FilterOperand;
import org.eclipse.milo.opcua.stack.core.types.structured.LiteralOperand;
import org.eclipse.milo.opcua.stack.core.types.structured.SimpleAttributeOperand;
import org.eclipse.milo.opcua.stack.core.util.Lists;
import org.jspecify.annotations.Nullable;

/** The where clause of an event filter (Part 4, 7.7). Milo's operators compare the values. */
final class WhereClause {
  private static final int ANY_NUMBER = ServerLimits.FILTER_OPERANDS;

  private record Arity(Operator<?> operator, int least, int most) {}

  /** Gives an operand's value, or an element's, from the event and the later elements' values. */
  private interface Term {
    @Nullable Object of(Evaluation evaluation) throws UaException;
  }

  private final OpcUaServer server;
  private final EventTypes types;
  private final List<ContentFilterElement> asked;
  private final List<Term> elements = new ArrayList<>();
  private final List<ContentFilterElementResult> results = new ArrayList<>();

  WhereClause(OpcUaServer server, EventTypes types, ContentFilter filter) throws UaException {
    this.server = server;
    this.types = types;
    asked = Lists.ofNullable(filter.getElements());
    require(
        asked.stream().mapToInt(one -> Math.max(1, operandsOf(one).size())).sum()
            <= ServerLimits.FILTER_OPERANDS,
        StatusCodes.Bad_TooManyOperations);
    for (int index = 0; index < asked.size(); index++) {
      var statuses = new ArrayList<StatusCode>();
      StatusCode status = StatusCode.GOOD;
      try {
        elements.add(element(index, statuses));
      } catch (UaException e) {
        status = e.getStatusCode();
      }
      results.add(
          new ContentFilterElementResult(status, statuses.toArray(StatusCode[]::new), null));
    }
  }

  private static List<ExtensionObject> operandsOf(ContentFilterElement element) {
    return Lists.ofNullable(element.getFilterOperands());
  }

  private Term element(int index, List<StatusCode> statuses) throws UaException {
    FilterOperator kind = asked.get(index).getFilterOperator();
    require(kind != null, StatusCodes.Bad_FilterOperatorInvalid);
    Arity arity = arity(kind);
    List<ExtensionObject> encoded = operandsOf(asked.get(index));
    require(
        encoded.size() >= arity.least() && encoded.size() <= arity.most(),
        StatusCodes.Bad_FilterOperandCountMismatch);
    require(
        index > 0 || (kind != FilterOperator.BitwiseAnd && kind != FilterOperator.BitwiseOr),
        StatusCodes.Bad_FilterOperatorInvalid); // the first element must give true or false
    var terms = new ArrayList<Term>();
    for (ExtensionObject operand : encoded) {
      try {
        terms.add(term(index, kind, terms.size(), operand));
        statuses.add(StatusCode.GOOD);
      } catch (UaException e) {
        terms.add(evaluation -> null);
        statuses.add(e.getStatusCode());
      }
    }
    require(statuses.stream().allMatch(StatusCode::isGood), StatusCodes.Bad_FilterOperandInvalid);
    if (kind == FilterOperator.OfType) {
      return evaluation ->
          types.isA(evaluation.event.type(), (NodeId) requireNonNull(terms.get(0).of(evaluation)));
    }
    return evaluation -> {
      var values = new FilterOperand[terms.size()];
      for (int i = 0; i < values.length; i++) {
        values[i] = new LiteralOperand(new Variant(terms.get(i).of(evaluation)));
      }
      return apply(arity.operator(), evaluation, values);
    };
  }

  @SuppressWarnings("NullAway") // an operator only hands the event's node back to the evaluation
  private static @Nullable Object apply(
      Operator<?> operator, Evaluation evaluation, FilterOperand[] literals) throws UaException {
    return operator.apply(evaluation, null, literals);
  }

  private static Arity arity(FilterOperator kind) throws UaException {
    return switch (kind) {
      case IsNull -> new Arity(Operators.IS_NULL, 1, 1);
      case Not -> new Arity(Operators.NOT, 1, 1);
      case OfType -> new Arity(Operators.OF_TYPE, 1, 1);
      case Equals -> new Arity(Operators.EQUALS, 2, 2);
      case GreaterThan -> new Arity(Operators.GREATER_THAN, 2, 2);
      case LessThan -> new Arity(Operators.LESS_THAN, 2, 2);
      case GreaterThanOrEqual -> new Arity(Operators.GREATER_THAN_OR_EQUAL, 2, 2);
      case LessThanOrEqual -> new Arity(Operators.LESS_THAN_OR_EQUAL, 2, 2);
      case Like -> new Arity(Operators.LIKE, 2, 2);
      case And -> new Arity(Operators.AND, 2, 2);
      case Or -> new Arity(Operators.OR, 2, 2);
      case Cast -> new Arity(Operators.CAST, 2, 2);
      case BitwiseAnd -> new Arity(Operators.BITWISE_AND, 2, 2);
      case BitwiseOr -> new Arity(Operators.BITWISE_OR, 2, 2);
      case Between -> new Arity(Operators.BETWEEN, 3, 3);
      case InList -> new Arity(Operators.IN_LIST, 2, ANY_NUMBER);
      case InView, RelatedTo -> throw new UaException(StatusCodes.Bad_FilterOperatorUnsupported);
    };
  }

  private Term term(int index, FilterOperator kind, int place, ExtensionObject encoded)
      throws UaException {
    Object operand = Requests.decode(server, encoded, StatusCodes.Bad_FilterOperandInvalid);
    if (operand instanceof LiteralOperand literal) {
      Object value = literal.getValue().value();
      require(suits(kind, place, value), StatusCodes.Bad_FilterLiteralInvalid);
      return evaluation -> value;
    }
    require(kind != FilterOperator.OfType, StatusCodes.Bad_FilterOperandInvalid);
    if (operand instanceof ElementOperand element) {
      long other = element.getIndex().longValue();
      // Only a later element, so that there can be no circle (7.7.4.2).
      require(other > index && other < asked.size(), StatusCodes.Bad_FilterElementInvalid);
      return evaluation -> evaluation.values[(int) other];
    }
    if (operand instanceof SimpleAttributeOperand field) {
      EventTypes.Operand reader = types.operand(field);
      return evaluation -> reader.of(evaluation.event, evaluation.fields);
    }
    throw new UaException(StatusCodes.Bad_FilterOperandInvalid);
  }

  private boolean suits(FilterOperator kind, int place, @Nullable Object literal) {
    return switch (kind) {
      case OfType -> literal instanceof NodeId type && types.isEventType(type);
      case Cast -> place == 0 || literal instanceof NodeId || literal instanceof ExpandedNodeId;
      case Like ->
          literal instanceof String
              || literal instanceof LocalizedText
              || literal instanceof QualifiedName;
      default -> true;
    };
  }

  boolean isValid() {
    return elements.size() == asked.size();
  }

  ContentFilterResult result() {
    return new ContentFilterResult(results.toArray(ContentFilterElementResult[]::new), null);
  }

  /** From the last element to the first, so each is worked out once. */
  boolean passes(UaEvent event, Supplier<Map<String, Object>> fields) {
    if (elements.isEmpty()) {
      return true;
    }
    var evaluation = new Evaluation(event, fields);
    for (int i = elements.size() - 1; i >= 0; i--) {
      try {
        evaluation.values[i] = elements.get(i).of(evaluation);
      } catch (UaException | RuntimeException e) {
        evaluation.values[i] = null; // as 7.22.3 asks for any error
      }
    }
    return Boolean.TRUE.equals(evaluation.values[0]);
  }

  /** One event's way through the elements. Milo's operators are given only literals. */
  private final class Evaluation implements OperatorContext {
    final UaEvent event;
    final Supplier<Map<String, Object>> fields;
    final @Nullable Object[] values = new Object[elements.size()];

    Evaluation(UaEvent event, Supplier<Map<String, Object>> fields) {
      this.event = event;
      this.fields = fields;
    }

    @Override
    public @Nullable Object resolve(FilterOperand operand, BaseEventTypeNode unused) {
      return ((LiteralOperand) operand).getValue().value();
    }

    @Override
    public ContentFilterElement[] getElements() {
      return asked.toArray(ContentFilterElement[]::new);
    }

    @Override
    public OpcUaServer getServer() {
      return server;
    }

    @Override
    public Optional<Session> getSession() {
      return Optional.empty();
    }
  }
}
