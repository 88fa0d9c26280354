package rondo.server.runtime.loop;

import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Mode;

/**
 * What a loop's state machine passes on over a restart.
 *
 * @param shed why it is shed, if it is
 * @param trip why it tripped, until that is reset
 * @param owing whether a fail-safe value is due that its device has not confirmed
 */
public record ModeState(
    Mode requested, @Nullable String shed, @Nullable String trip, boolean owing) {}
