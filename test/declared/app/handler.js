let failures = 0;

export const handler = async (event, { clientContext }) => {
  if (event.failTimes > failures++) throw new TypeError('The order has no lines');
  failures = 0;
  if (event.hang) await new Promise((resolve) => setTimeout(resolve, 20_000));
  return { got: event, headers: clientContext.custom, greeting: process.env.GREETING };
};
