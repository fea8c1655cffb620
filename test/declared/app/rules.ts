export const withVariables = () => [
  { requestBody: { table: process.env.CUSTOMERS, colour: process.env.COLOUR } },
];
