package acme;

import rondo.config.Key;
import rondo.control.*;

public final class Thermostat implements Algorithm<Thermostat.Settings> {
  public record Settings(@Key(byDefault = "1", above = 0, online = true) double band) {}

  public String type() { return "thermostat"; }
  public Class<Settings> settingsType() { return Settings.class; }

  public Controller<Settings> create(Settings initial, Context context) {
    var declaration = new Declaration();
    Port temperature = declaration.port("Temperature", "degC", Port.Role.MEASUREMENT);
    Port setpoint = declaration.port("Setpoint", "degC", Port.Role.SETPOINT);
    Port heater = declaration.port("Heater", "%", Port.Role.OUTPUT);
    return new Controller<>() {
      private Settings settings = initial;

      public Declaration declaration() { return declaration; }
      public void step(Scan scan) {
        double error = scan.value(setpoint) - scan.value(temperature);
        if (Math.abs(error) > settings.band()) { // inside the band, the heater stays as it is
          scan.set(heater, error > 0 ? scan.range(heater).high() : scan.range(heater).low());
        }
      }
      public void track(Scan scan) {}
      public void restart() {}
      public void retune(Settings newSettings) { settings = newSettings; }
    };
  }
}
