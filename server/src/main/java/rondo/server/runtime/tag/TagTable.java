package rondo.server.runtime.tag;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.Clock;

/** Every tag of the server, by path. */
public final class TagTable {
  /**
   * Guards every tag's value. Hold it only to copy values in or out, and take no other lock
   * meanwhile.
   */
  public final Object lock = new Object();

  final Clock clock;
  private final Map<String, Tag> byPath = new LinkedHashMap<>();
  private final List<ChangeQueue<?>> queues = new ArrayList<>();
  private int made;

  public TagTable(Clock clock) {
    this.clock = clock;
  }

  /** Adds a tag with no unit that the server itself holds. A flag or a count starts from 0. */
  public Tag add(String path, TagSpec.Type type, String description) {
    Tag tag = add(TagSpec.of(path, type, "", description));
    if (type.isScalar()) {
      tag.set(0);
    }
    return tag;
  }

  public Tag add(TagSpec spec) {
    return add(spec, null);
  }

  public Tag add(TagSpec spec, @Nullable Source source) {
    synchronized (lock) {
      var tag = new Tag(this, made++, spec, source);
      if (byPath.putIfAbsent(spec.path(), tag) != null) {
        throw new IllegalArgumentException("two tags at " + spec.path());
      }
      return tag;
    }
  }

  /** Takes tags out, and frees their paths. */
  public void removeIf(Predicate<Tag> unwanted) {
    for (Tag tag : all()) {
      if (unwanted.test(tag)) {
        synchronized (lock) {
          byPath.remove(tag.path());
          tag.listed = false;
        }
      }
    }
  }

  public Optional<Tag> find(String path) {
    synchronized (lock) {
      return Optional.ofNullable(byPath.get(path));
    }
  }

  /** The tag at a path that is known to exist. */
  public Tag get(String path) {
    return find(path).orElseThrow(() -> new IllegalArgumentException("no tag " + path));
  }

  /** In the order added. */
  public List<Tag> all() {
    synchronized (lock) {
      return List.copyOf(byPath.values());
    }
  }

  /** Opens a queue for one observer. It watches no tag yet. */
  public <K> ChangeQueue<K> observe(int capacity) {
    synchronized (lock) {
      var queue = new ChangeQueue<K>(this, capacity);
      queues.add(queue);
      return queue;
    }
  }

  void remove(ChangeQueue<?> queue) {
    synchronized (lock) {
      queues.remove(queue);
    }
  }

  void publish(Tag changed) {
    for (int i = 0; i < queues.size(); i++) {
      queues.get(i).offer(changed);
    }
  }
}
