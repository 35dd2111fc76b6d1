%token NUMBER
%left '|'
%left '&'
%left '+' '-'
%left '*' '/'
%precedence NEG
%right '^'
%%
expr
  : expr '|' expr
  | expr '&' expr
  | expr '+' expr
  | expr '-' expr
  | expr '*' expr
  | expr '/' expr
  | expr '^' expr
  | '-' expr %prec NEG
  | '(' expr ')'
  | NUMBER
  ;
