# Both kinds of comment.
int:grid[3,4];float:rate=-1.5e3;
func bool:inside(int:row,int:column,int:rows,int:columns,bool:wraps,string:label){ret wraps||row>=0&&row<rows&&column>=0&&column<columns&&!(label=="outside");}
func void:idle(){}

main{int:i=0;fill("arange",grid);
while(i<len(grid)){ // Each cell.

if(inside(i,i,3,4,false,"a label that is long")&&inside(i+1,i-1,3,4,true,"another")){out(grid[i/4,- -i],"/n");}
else if(true!=false){ret;}else{
// Nothing yet.
}
i=i+1;}out("the sum of the cells is",mean(grid)*len(grid),"and the spread is",std(grid),"/n");}
