-- Large orders, from either of two regions?
SELECT id, price * quantity - discount AS total
FROM orders
WHERE region = 'north' OR region = 'south' AND price * quantity > 100;
