package rondo.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.config.Yaml;

class RegisterTest {
  private static Register register(String keys) {
    return Register.read(Yaml.parse(keys, "test"), ByteOrder.ABCD);
  }

  @ParameterizedTest
  @CsvSource({
    "ABCD,0x4609,0x8300",
    "CDAB,0x8300,0x4609",
    "BADC,0x0946,0x0083",
    "DCBA,0x0083,0x0946"
  })
  void knowsTheFourByteOrders(String order, int first, int second) {
    Register register =
        register("{address: 'holding:0', type: float32, byte_order: " + order + "}");
    int[] words = new int[2];
    register.encode(8800.75, words, 0);
    assertThat(words).containsExactly(first, second);
    assertThat(register.decode(words, 0)).isEqualTo(8800.75);
  }

  @Property(tries = 1000, seed = "1")
  void aValueComesBackToWithinHalfAStepAndNeverWraps(
      @ForAll DataType type, @ForAll ByteOrder order, @ForAll long seed) {
    var random = new Random(seed);
    boolean scaled = type != DataType.BOOL;
    var register =
        new Register(Table.HOLDING, 7, type, order, scaled ? 0.1 : 1, scaled ? -20 : 0, null);
    double value = random.nextGaussian() * Math.pow(10, random.nextInt(12));
    assertThat(register.quantise(value))
        .isCloseTo(
            register.coding().range().clamp(value),
            within(register.coding().resolution(value) * (type.isFloat() ? 4 : 0.5001) + 1e-12));
  }

  @Test
  void referencesAndWireOffsetsAreSeparateKeys() {
    assertThat(register("{reference: 40001, type: int16}")).hasToString("holding:0");
    assertThat(register("{reference: 300101, type: int16}")).hasToString("input:100");
    assertThat(register("{reference: 00017}")).hasToString("coil:16");
    assertThat(register("{address: 'holding:40001', type: int16}")).hasToString("holding:40001");
    assertThatThrownBy(() -> register("{address: 40001, type: int16}"))
        .hasMessageContaining("use the key reference");
    assertThatThrownBy(() -> register("{address: 'input:65535', type: float32}"))
        .hasMessageContaining("past the last");
  }
}
