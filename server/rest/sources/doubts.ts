import type { Site } from '../../site.ts';
import { type Comment, isPublished } from '../annotations/comment.ts';
import type { CommentsMode } from '../settings.ts';

export function reportDoubts({ log }: Site, label: string, comment: Comment, mode: CommentsMode): void {
  for (const line of comment.doubts) {
    if (line.startsWith('HTTP'))
      log.warn(`${label}: “${line}” was taken for prose. An HTTP line holds only a method and a path.`);
    else if (isPublished(comment, mode))
      log.warn(`${label}: “${line}” was taken for prose. If it is an annotation, start the line with @.`);
  }
}
