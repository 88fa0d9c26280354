/** Reads configuration into checked records, and says where and why it is wrong. */
@NullMarked
package rondo.config;

import org.jspecify.annotations.NullMarked;
