/** A CATOFIN propane dehydrogenation bed, reheated by air (Lee, Yun, Won and Lee, 2008). */
@NullMarked
package rondo.process.catofin;

import org.jspecify.annotations.NullMarked;
