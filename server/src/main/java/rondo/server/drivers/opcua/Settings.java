package rondo.server.drivers.opcua;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;
import rondo.server.runtime.device.DeviceTiming;

/**
 * The keys of an OPC UA device.
 *
 * @param namespace the URI for addresses that name none
 * @param pki the folder of certificates, from the configuration's
 */
record Settings(
    String url,
    @Nullable String namespace,
    @Key(byDefault = "true") boolean subscribe,
    @Key(byDefault = "1000", min = 1, max = 1000) int maxNodes,
    @Key(byDefault = "10s", min = 0.001, max = 120) Duration connectTimeout,
    @Nullable Policy securityPolicy,
    @Key(byDefault = "sign-and-encrypt") Protection securityMode,
    @Key(byDefault = "client-pki") String pki,
    @Nullable String user,
    @Nullable String passwordEnv,
    @Nullable String passwordFile) {
  private static final int DEFAULT_PORT = 4840;

  /** The security policies that are not obsolete. */
  enum Policy {
    NONE(SecurityPolicy.None),
    BASIC256SHA256(SecurityPolicy.Basic256Sha256),
    AES128_SHA256_RSAOAEP(SecurityPolicy.Aes128_Sha256_RsaOaep),
    AES256_SHA256_RSAPSS(SecurityPolicy.Aes256_Sha256_RsaPss);

    final String uri;

    Policy(SecurityPolicy policy) {
      uri = policy.getUri();
    }
  }

  /** What a policy does to each message. */
  enum Protection {
    SIGN,
    SIGN_AND_ENCRYPT
  }

  Settings {
    // No message repeats the URL, which might hold a password.
    InvalidKey.require(
        !url.contains("@"), "url", "must not hold a user or password; use the keys for them");
    Matcher parts = parse(url);
    InvalidKey.require(
        parts.matches() && (parts.group(2) == null || Integer.parseInt(parts.group(2)) <= 65535),
        "url",
        "expected opc.tcp://HOST:PORT, and a path if the server has one");
    InvalidKey.require(
        (user == null ? 0 : 1) == (passwordEnv == null ? 0 : 1) + (passwordFile == null ? 0 : 1),
        "user",
        "goes with either password_env or password_file");
    InvalidKey.require(
        passwordEnv == null || passwordEnv.matches("[A-Za-z_]\\w*"),
        "password_env",
        "expected the name of an environment variable, not the password");
  }

  static Settings read(Node keys) {
    InvalidKey.require(
        keys.get("password").isBlank(),
        "password",
        "does not belong in this file; use password_env or password_file");
    return Records.read(keys, Settings.class, DeviceTiming.KEYS);
  }

  private static Matcher parse(String url) {
    return Pattern.compile("opc\\.tcp://([\\w.-]+|\\[[\\p{XDigit}:]+])(?::(\\d{1,5}))?(/\\S*)?")
        .matcher(url);
  }

  private @Nullable String part(int group) {
    Matcher parts = parse(url);
    return parts.matches() ? parts.group(group) : null;
  }

  String host() {
    return requireNonNull(part(1));
  }

  String path() {
    return Objects.requireNonNullElse(part(3), "").replaceFirst("/$", "");
  }

  int port() {
    String port = part(2);
    return port == null ? DEFAULT_PORT : Integer.parseInt(port);
  }

  /** Traffic that leaves this machine is protected unless the file says otherwise. */
  Policy policy() {
    boolean loopback = host().matches("localhost|\\[::1]|127(\\.\\d{1,3}){3}");
    return Objects.requireNonNullElse(
        securityPolicy, loopback ? Policy.NONE : Policy.BASIC256SHA256);
  }

  MessageSecurityMode mode() {
    return policy() == Policy.NONE
        ? MessageSecurityMode.None
        : securityMode == Protection.SIGN
            ? MessageSecurityMode.Sign
            : MessageSecurityMode.SignAndEncrypt;
  }
}
