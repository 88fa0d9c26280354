package rondo.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.hipparchus.analysis.differentiation.DSFactory;
import org.hipparchus.analysis.differentiation.DerivativeStructure;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.config.Origin;

class ExpressionTest {
  private final Graph graph = new Graph(Origin.of("test"));
  private final int[] variables = graph.variables(2);

  private int parse(String text) {
    return Parser.parse(text, graph, Map.of("x", variables[0], "y", variables[1]));
  }

  private double at(int expression, double x, double y) {
    double[] value = new double[1];
    graph.compile(variables, new int[] {expression}).evaluate(new double[] {x, y}, value);
    return value[0];
  }

  private int by(int expression, int variable) {
    return graph.jacobian(new int[] {expression}, variables)[variable];
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1 + x*y | 7",
        "x - y - 1 | -2",
        "12/x/y | 2",
        "-x^2 | -4",
        "x^y^2 | 512",
        "x**-1 | 0.5",
        "(-x)^3 | -8",
        "2*-x | -4",
        "x × y − 1 | 5",
        "1.5e1 + .5 | 15.5",
        "min(x, y) + 10*max(x, y) | 32",
        "abs(x - y) | 1",
        "log10(1000) | 3",
        "ln(exp(x)) | 2",
        "cos(pi) | -1",
        "sqrt(-x) | 0",
        "(-x)^0.5 | 0"
      })
  void followsTheRulesOfArithmetic(String text, double value) {
    assertThat(at(parse(text), 2, 3)).isCloseTo(value, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x + z | 4 | unknown name 'z'", "2x | 1 | expected an operator", "x*(y + 1 | 8 | ends here",
        "x + * y | 4 | not '*'", "exq(x) | 0 | did you mean 'exp'", "x(y) | 0 | write * before",
        "max(x) | 0 | takes two values", "0,5 | 1 | decimal comma", "1e999 | 0 | too large",
        "System.exit(1) | 0 | unknown name"
      })
  void saysWhereAMistakeIs(String text, int offset, String words) {
    assertThatThrownBy(() -> parse(text))
        .hasMessageContaining(words)
        .isInstanceOfSatisfying(Mistake.class, e -> assertThat(e.offset()).isEqualTo(offset));
  }

  @Test
  void limitsLengthAndNesting() {
    for (String opening : List.of("(", "-", "x^", "exp(")) {
      assertThatThrownBy(() -> parse(opening.repeat(900) + "x")).hasMessageContaining("50 levels");
    }
    assertThatThrownBy(() -> parse("x+".repeat(2000) + "x"))
        .hasMessageContaining("4000 characters");
    assertThat(at(by(parse("x+".repeat(1999) + "x"), 0), 0, 0)).isEqualTo(2000);
  }

  @Test
  void limitsTheGraph() {
    assertThatThrownBy(() -> graph.variables(400_000)).hasMessageContaining("300000 operations");
  }

  @Test
  void aDryTankHasFiniteSlopes() {
    assertThat(at(by(parse("sqrt(x) + x^0.3"), 0), 0, 0)).isZero();
  }

  @Provide
  Arbitrary<String> soup() {
    return Arbitraries.of(
            "x",
            "y",
            "z",
            "0",
            "2",
            ".",
            "1e308",
            "e",
            "+",
            "-",
            "*",
            "/",
            "^",
            "(",
            ")",
            "(",
            ")",
            ",",
            " ",
            "\n",
            "exp(",
            "max(",
            "sqrt(",
            "log",
            "é",
            "\uD83D\uDE00",
            "\0",
            "$",
            "'")
        .list()
        .ofMaxSize(12)
        .map(words -> String.join("", words));
  }

  @Property(tries = 5000, seed = "1")
  void anyTextIsAnExpressionOrAPlacedMistake(@ForAll("soup") String text) {
    try {
      var unused = at(by(parse(text), 0), 2, 3);
    } catch (Mistake e) {
      assertThat(e.offset()).isBetween(0, text.length());
    }
  }

  /** An expression, and its value with derivatives as Hipparchus finds them. */
  private record Sample(String text, DerivativeStructure value) {}

  private static final DSFactory THIRD_ORDER = new DSFactory(2, 3);

  private static Sample draw(SplittableRandom random, int depth) {
    if (depth == 0) {
      return switch (random.nextInt(5)) {
        case 0, 1 -> new Sample("x", THIRD_ORDER.variable(0, 0.7));
        case 2, 3 -> new Sample("y", THIRD_ORDER.variable(1, -0.4));
        default -> new Sample("0.3", THIRD_ORDER.constant(0.3));
      };
    }
    Sample first = draw(random, depth - 1);
    Sample second = draw(random, random.nextInt(depth));
    DerivativeStructure a = first.value();
    DerivativeStructure b = second.value();
    DerivativeStructure positive = a.square().add(1);
    List<Sample> forms =
        List.of(
            new Sample("A + B", a.add(b)),
            new Sample("A - B", a.subtract(b)),
            new Sample("A*B", a.multiply(b)),
            new Sample("B/(A^2 + 1)", b.divide(positive)),
            new Sample("A^3", a.pow(3)),
            new Sample("(A^2 + 1)^-1.3", positive.pow(-1.3)),
            new Sample("(A^2 + 1)^sin(B)", positive.pow(b.sin())),
            new Sample("sqrt(A^2 + 1)", positive.sqrt()),
            new Sample("log(A^2 + 1)", positive.log()),
            new Sample("exp(cos(A))", a.cos().exp()),
            new Sample("tan(tanh(A))", a.tanh().tan()),
            new Sample("atan(A)", a.atan()),
            new Sample("abs(A + 0.01)", a.add(0.01).abs()),
            new Sample("max(A, B + 0.01)", a.getValue() > b.getValue() + 0.01 ? a : b.add(0.01)),
            new Sample("min(A, B + 0.01)", a.getValue() < b.getValue() + 0.01 ? a : b.add(0.01)));
    Sample form = forms.get(random.nextInt(forms.size()));
    return new Sample(
        "(" + form.text().replace("A", first.text()).replace("B", second.text()) + ")",
        form.value());
  }

  @Property(tries = 500, seed = "1")
  void derivativesAgreeWithHipparchusToTheThirdOrder(@ForAll long seed) {
    Sample sample = draw(new SplittableRandom(seed), 3);
    int expression = parse(sample.text());
    int[] orders = new int[2];
    for (int variable : new int[] {0, 1, 0}) {
      expression = by(expression, variable);
      orders[variable]++;
      double expected = sample.value().getPartialDerivative(orders);
      assertThat(at(expression, 0.7, -0.4))
          .as(sample.text())
          .isCloseTo(expected, within(1e-9 * (1 + Math.abs(expected))));
    }
  }
}
