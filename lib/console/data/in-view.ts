import { type RefCallback, useCallback, useState } from 'react';

export function useInView(): [ref: RefCallback<Element>, inView: boolean] {
  const [inView, setInView] = useState(false);
  const ref = useCallback((element: Element) => {
    const observer = new IntersectionObserver((entries) =>
      setInView(entries.at(-1)?.isIntersecting ?? false),
    );
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  return [ref, inView];
}
