package rondo.server.platform.time;

import com.sun.jna.LastErrorException;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the kernel for a thread's {@link Placement}, which Java cannot do. A refusal is a warning.
 */
final class Linux {
  private static final Logger LOG = LoggerFactory.getLogger(Linux.class);
  private static final int SCHED_OTHER = 0;
  private static final int SCHED_FIFO = 1;
  private static final int SCHED_RESET_ON_FORK = 0x40000000;
  private static final int MASK_BYTES = 128;
  private static final Set<String> WARNED = ConcurrentHashMap.newKeySet();

  @SuppressWarnings("IdentifierName") // the C library's names
  private interface C extends Library {
    C LIBRARY = Native.load("c", C.class);

    void sched_setscheduler(int thread, int policy, int[] priority) throws LastErrorException;

    void sched_setaffinity(int thread, NativeLong bytes, byte[] mask) throws LastErrorException;

    void sched_getaffinity(int thread, NativeLong bytes, byte[] mask) throws LastErrorException;
  }

  private Linux() {}

  /** The kernel's number for the calling thread; 0 on another system. */
  static int threadId() {
    try {
      return Integer.parseInt(
          Files.readSymbolicLink(Path.of("/proc/thread-self")).getFileName().toString());
    } catch (IOException e) {
      return 0;
    }
  }

  /** Each warning is logged once, however many threads it holds for. */
  static void place(int threadId, Placement placement) {
    refusals(threadId, placement).stream().filter(WARNED::add).forEach(why -> LOG.warn("{}", why));
  }

  static List<String> refusals(int threadId, Placement placement) {
    if (threadId == 0) {
      return List.of("priority and cpus need Linux; the loops run without them");
    }
    var refusals = new ArrayList<String>();
    try {
      pin(threadId, placement.cpus(), refusals);
      prioritise(threadId, placement.priority(), refusals);
    } catch (LinkageError e) {
      refusals.add("priority and cpus cannot be set (" + e + "); the loops run without them");
    }
    return refusals;
  }

  private static void prioritise(int threadId, int priority, List<String> refusals) {
    // Whatever the thread starts is not to inherit its priority.
    int policy = (priority == 0 ? SCHED_OTHER : SCHED_FIFO) | SCHED_RESET_ON_FORK;
    try {
      C.LIBRARY.sched_setscheduler(threadId, policy, new int[] {priority});
    } catch (LastErrorException e) {
      refusals.add(
          "real-time priority %s was denied (%s), so those threads run at ordinary priority; raise LimitRTPRIO or ulimit -r, or grant CAP_SYS_NICE. Devices and the watchdog ask for one more than their loops"
              .formatted(priority, e.getMessage()));
    }
  }

  /** The kernel silently leaves out CPUs that it will not give, so the mask is read back. */
  private static void pin(int threadId, List<Integer> cpus, List<String> refusals) {
    if (cpus.isEmpty()) {
      return;
    }
    var wanted = new BitSet();
    cpus.forEach(wanted::set);
    byte[] mask = Arrays.copyOf(wanted.toByteArray(), MASK_BYTES);
    try {
      C.LIBRARY.sched_setaffinity(threadId, new NativeLong(MASK_BYTES), mask);
      C.LIBRARY.sched_getaffinity(threadId, new NativeLong(MASK_BYTES), mask);
      if (!BitSet.valueOf(mask).equals(wanted)) {
        refusals.add(
            "of cpus %s, only %s were granted"
                .formatted(cpus, BitSet.valueOf(mask).stream().boxed().toList()));
      }
    } catch (LastErrorException e) {
      refusals.add(
          "cpus %s were denied (%s), so those loops run on any; CPUs count from 0"
              .formatted(cpus, e.getMessage()));
    }
  }
}
