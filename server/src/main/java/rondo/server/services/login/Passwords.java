package rondo.server.services.login;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.SecureRandom;
import java.text.Normalizer;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.crypto.generators.Argon2BytesGenerator;
import org.bouncycastle.crypto.params.Argon2Parameters;

/** Salted Argon2id hashes (RFC 9106), as PHC strings, which carry their own cost. */
final class Passwords {
  private static final int MEMORY_KIB = 19 * 1024;
  private static final int PASSES = 2;
  private static final Pattern HASH =
      Pattern.compile(
          "\\$argon2id\\$v=19\\$m=([1-9]\\d{1,4}),t=([1-9]),p=1\\$([A-Za-z0-9+/]{22})\\$([A-Za-z0-9+/]{43})");
  private static final SecureRandom RANDOM = new SecureRandom();

  /** Matches no password, and takes as long to refuse one as any other hash. */
  static final String DECOY = format(new byte[16], new byte[32]);

  private Passwords() {}

  static String hash(String password) {
    byte[] salt = salt();
    return format(salt, argon2(password, salt, MEMORY_KIB, PASSES));
  }

  static byte[] salt() {
    byte[] salt = new byte[16];
    RANDOM.nextBytes(salt);
    return salt;
  }

  static boolean isHash(String text) {
    return HASH.matcher(text).matches();
  }

  static boolean matches(String password, String hash) {
    Matcher parts = HASH.matcher(hash);
    Base64.Decoder base64 = Base64.getDecoder();
    return parts.matches()
        && MessageDigest.isEqual(
            base64.decode(parts.group(4)),
            argon2(
                password,
                base64.decode(parts.group(3)),
                Integer.parseInt(parts.group(1)),
                Integer.parseInt(parts.group(2))));
  }

  private static String format(byte[] salt, byte[] hash) {
    Base64.Encoder base64 = Base64.getEncoder().withoutPadding();
    return "$argon2id$v=19$m=%s,t=%s,p=1$%s$%s"
        .formatted(MEMORY_KIB, PASSES, base64.encodeToString(salt), base64.encodeToString(hash));
  }

  private static byte[] argon2(String password, byte[] salt, int memoryKib, int passes) {
    var generator = new Argon2BytesGenerator();
    generator.init(
        new Argon2Parameters.Builder(Argon2Parameters.ARGON2_id)
            .withSalt(salt)
            .withMemoryAsKB(memoryKib)
            .withIterations(passes)
            .withParallelism(1)
            .build());
    byte[] hash = new byte[32];
    // Keyboards differ in whether an accent is a character of its own.
    generator.generateBytes(
        Normalizer.normalize(password, Normalizer.Form.NFC).getBytes(UTF_8), hash);
    return hash;
  }
}
